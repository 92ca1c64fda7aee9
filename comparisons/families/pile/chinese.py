"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Finite differences": "有限差分",
    "Elastic continuum": "弹性连续体",
    "After Feng et al. (2022)": "据 Feng 等 (2022)",
    "FE, 3-D ground": "有限元（三维地层）",
    "FE, ring tie": "有限元（环向约束）",
    "{} against the 3-D ground": "{}相对三维地层的偏差",
    "pinned": "铰接",
    "fixed": "固接",
    "guided": "定向",
    "head force": "桩顶水平力",
    "head moment": "桩顶弯矩",
    "deflection $w$, free field $U$": "桩身位移 $w$\n自由场位移 $U$",
    "vlasov-radial": "Vlasov 径向地基",
    "vlasov-layer": "Vlasov 层状地基",
    "given springs": "给定弹簧",
    "{} against the continuum": "{}相对连续体的偏差",
}
