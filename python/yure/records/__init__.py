"""Ground motions: the `Record`, and reading and writing it.

`read_record` and `read_records` read the agencies' formats and plain text, and `read_motions` pairs
each horizontal record with its vertical as a `Motion`. `from_obspy` converts miniSEED and SAC, and
`write_at2` and `write_csv` write. A `Record` or a `Motion` measures, scales and processes itself.
`normalised` evens out a set. For artificial motions, see `yure.motions`.
"""

from yure._base.imports import lazy_names

__getattr__, __dir__, __all__ = lazy_names(__name__, __file__)
