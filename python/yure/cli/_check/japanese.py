"""In Japanese, what the rest of yure tells in English: devices, motions, targets and notes."""

from typing import TYPE_CHECKING

from yure._results import frame_text, text

if TYPE_CHECKING:
    from yure._modelfile.motions import ListedMotion

# Each entry of a motion's recipe, with what its value in SI is multiplied by.
_SCALINGS = {
    "time_scale": ("時間軸を {:g} 倍", 1),
    "pga": ("最大加速度 {:.4g} cm/s² に基準化", 100),
    "pgv": ("最大速度 {:.4g} cm/s に基準化", 100),
    "corrected_pgv": ("基線補正後の最大速度 {:.4g} cm/s に基準化", 100),
    "sa": ("加速度応答（h = 5 %）{:.4g} cm/s² に基準化", 100),
    "period": ("基準化の周期 {:.4g} 秒", 1),
    "factor": ("倍率 {:.4g}", 1),
}
TERMS = {
    "LeadRubber": "鉛プラグ入り積層ゴム",
    "NaturalRubber": "天然ゴム系積層ゴム",
    "HighDampingRubber": "高減衰ゴム系積層ゴム",
    "Slider": "すべり支承",
    "FrictionPendulum": "球面すべり支承",
    "OilDamper": "オイルダンパー",
    "ViscousDamper": "粘性ダンパー",
    "Dashpot": "線形ダッシュポット",
    "MoatWall": "擁壁",
    "Elastic": "弾性",
    "Bilinear": "バイリニア",
    "Trilinear": "トリリニア",
    "Takeda": "武田モデル",
    "Multilinear": "マルチリニア",
    "StiffnessProportional": "剛性比例型",
    "Rayleigh": "レーリー型",
    "Modal": "モード別",
    "count": "基数",
    "diameter": "ゴム外径",
    "rubber_thickness": "ゴム総厚",
    "plug_diameter": "鉛プラグ径",
    "hole_diameter": "中心孔径",
    "shear_modulus": "せん断弾性率",
    "lead_stress": "鉛の降伏せん断応力度",
    "lead_modulus": "鉛の見かけのせん断弾性率",
    "unloading_ratio": "一次剛性／二次剛性",
    "strains": "せん断ひずみ",
    "damping_ratio": "等価減衰定数",
    "intercept_ratio": "降伏荷重特性係数",
    "load": "支持荷重",
    "friction": "摩擦係数",
    "slow_friction": "低速時の摩擦係数",
    "rate_constant": "速度依存係数",
    "radius": "曲率半径",
    "clearance": "クリアランス",
    "c": "減衰係数",
    "relief_force": "リリーフ荷重",
    "post_relief": "リリーフ後の減衰係数比",
    "brace_stiffness": "取付け部の剛性",
    "k": "初期剛性",
    "fy": "降伏耐力",
    "hardening": "降伏後剛性比",
    "onset": "第1折点の耐力比",
    "gamma1": "第2剛性比",
    "gamma2": "第3剛性比",
    "alpha_y": "降伏点剛性低下率",
    "unloading": "除荷剛性低下指数",
    "ratio": "減衰定数",
    "period": "周期",
    "tangent": "瞬間剛性比例",
    "second_ratio": "2番目の周期での減衰定数",
    "periods": "周期",
    "modes": "対象次数",
    "stiffness": "剛性",
    "strength": "降伏荷重・摩擦係数",
    "damping": "減衰",
}
NOTES = {
    text.IGNORED_VERTICAL: "せん断型モデルには上下方向の自由度がないため、上下動は入力していない。"
    "骨組モデルでは入力できる。",
    text.DAMPED_AT_ISOLATED_PERIOD: "骨組の内部粘性減衰が免震時の周期で定められているか、免震層の"
    "変形に作用しており、過大である。基礎固定時の周期を period に与えた剛性比例型を用いること。",
    text.JOLTS: "取付け部が剛、または剛に近い粘性ダンパーは、速度が反転するたびに固着する。"
    "隣接する床の最大加速度には、積分時間刻みによって10 %以上変わりうるスパイクが含まれる。",
    text.TANGENT_ACCELERATIONS: "瞬間剛性比例型の減衰では、剛性が変わるたびに減衰力が不連続になる。"
    "最大加速度には、積分時間刻みによって10 %以上変わるスパイクが含まれる。",
    text.TANGENT_LAGS: "β が 1/4 未満のとき、瞬間剛性比例型の減衰は剛性の変化に1ステップ遅れる。"
    "積分時間刻み 0.01 秒では層間変形に4 %程度の誤差が生じうるため、結果が変わらなくなるまで "
    "--dt を半分にすること。",
    frame_text.NO_FRACTURE: "ブレースが座屈した。復元力モデルは局部座屈と破断を含まないが、実際の"
    "ブレースは大振幅の繰返し数回で破断する。",
}


def target_name(motion: "ListedMotion") -> str:
    """The Notification's spectrum in words, or else the name of the target's file."""
    assert motion.target is not None
    if not (asked := motion.recipe.get("notification")):
        return motion.target.name
    ground = f"第{asked['soil']}種地盤" if "soil" in asked else "解放工学的基盤"
    zone = f"、Z = {asked['zone']:g}" if asked.get("zone", 1) != 1 else ""
    return f"告示1461号 レベル{asked['level']}、{ground}{zone}"


def description(motion: "ListedMotion") -> str:
    """How the motion was made or scaled."""
    recipe = motion.recipe
    if "seed" in recipe or "phase" in recipe:
        return f"目標スペクトル（{target_name(motion)}）に適合させた模擬地震動、{_phases(motion)}"
    steps = [x.format(recipe[key] * unit) for key, (x, unit) in _SCALINGS.items() if key in recipe]
    return "、".join(steps) or "原波（基準化なし）"


def motion_name(motion: "ListedMotion") -> str:
    """The name that the user gave, or that of a file; a wave with neither is named here."""
    if motion.record.name != motion.recipe.get("default_name"):
        return motion.record.name
    return f"模擬地震動（{target_name(motion)}、{_phases(motion)}）"


def _phases(motion: "ListedMotion") -> str:
    recipe = motion.recipe
    return f"乱数位相 {recipe['seed']}" if "seed" in recipe else f"{recipe['phase']} の位相"
