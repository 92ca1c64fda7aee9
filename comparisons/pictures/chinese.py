"""A figure's English text in Chinese."""

import re
from collections.abc import Mapping
from functools import lru_cache

from .look import Look

# The words that all problems share. {} stands for any text, which is translated in its turn.
_WORDS = {
    "FE": "有限元",
    "Transfer matrix": "传递矩阵法",
    "Present method": "本文方法",
    "Method {}": "方法 {}",
    "{} et al. ({})": "{} 等 ({})",
    "{} and {} ({})": "{} 和 {} ({})",
    "readings": "实测值",
    "error band": "误差带",
    "tolerance": "容差",
    "shared": "共用",
    "Input to all methods": "各方法共用的输入",
    "no band": "无误差带",
    "references": "参考解",
    "verification": "验证",
    "approximation": "近似",
    "gap to {} (%)": "与{}之差 (%)",
    "Number of {}": "{} 的编号",
    "{} on each {}": "{}，各 {}",
    "Depth": "深度",
    "Depth z": "深度 z",
    "Position": "位置",
    "Settlement": "沉降",
    "Difference": "差值",
    "deg": "°",
    "Plan": "平面",
    "to scale": "按比例",
    "Positive senses": "正方向",
    "Positive signs": "正方向",
    # Refinement studies and fits.
    "Largest change": "最大变化",
    "Element size over the coarsest": "单元尺寸 / 最粗单元尺寸",
    "Relative error": "相对误差",
    "Residual": "残差",
    # Sweeps.
    "agrees": "吻合",
    "differs": "不吻合",
    "inconclusive": "无法判定",
    "no result": "无结果",
    "{} against {}": "{} 对比 {}",
    "Gap in {}": "{}的偏差",
    "the worst quantity": "最不利量",
    "{} tolerance": "{}容差",
    "with {}": "随同 {}",
    "Tunnel": "隧道",
    "Tunnels": "隧道",
    "Piles": "桩",
    "Tunnel {}": "隧道 {}",
    "Load {}": "荷载 {}",
    "Layer {}": "土层 {}",
    "Pile {}": "桩 {}",
    "Soil": "土体",
    "Lining": "衬砌",
    "Beam": "梁",
    "Foundation": "地基",
    "Bolts": "螺栓",
    "Young's modulus": "弹性模量",
    "Poisson's ratio": "泊松比",
    "axis depth": "轴线埋深",
    "radius": "半径",
    "diameter": "直径",
    "length": "长度",
    "thickness": "厚度",
    "volume loss": "地层损失率",
    "convergence": "收敛量",
    "unit weight": "重度",
    "cohesion": "黏聚力",
    "friction angle": "内摩擦角",
    "dilation angle": "剪胀角",
    "bending stiffness": "抗弯刚度",
    "modulus": "模量",
    "preload": "预紧力",
    "value": "数值",
}
# How labels are put together. They are tried last, in this order.
_FRAMES = {
    "({}) {}": "({}) {}",
    "{} ({})": "{} ({})",
    "{}: {}": "{}：{}",
    "{}, {}": "{}，{}",
}
_LONGEST_TEXT = 300  # characters; no label of ours is longer


def translated(text: str, look: Look) -> str:
    """The text in the look's language. What the glossary lacks, such as a user's own words, stays as it is."""
    if look.language == "en" or len(text) > _LONGEST_TEXT:
        return text
    flat = " ".join(text.split())
    chinese = _translate(flat, look)
    return text if chinese == flat else chinese


@lru_cache(maxsize=2048)
def _translate(text: str, look: Look) -> str:
    words, templates = _glossary(look)
    if text.casefold() in words:
        return words[text.casefold()]
    if (named := re.fullmatch(r"(.+?)( \$[^$]+\$)", text)) and named[1].casefold() in words:  # a name, and its symbol
        return words[named[1].casefold()] + named[2]
    for pattern, chinese, is_frame in templates:
        match = pattern.fullmatch(text)
        if match is None or not all(map(_is_whole, match.groups())):
            continue
        parts = tuple(_translate(part, look) for part in match.groups())
        if parts != match.groups() or not is_frame:
            return "".join(a + b for a, b in zip(chinese.split("{}"), (*parts, ""), strict=False))
    return text


@lru_cache(maxsize=8)
def _glossary(look: Look) -> tuple[Mapping[str, str], list[tuple[re.Pattern[str], str, bool]]]:
    """The plain entries, and the templates with the most particular first."""
    entries = {**_WORDS, **look.chinese}
    words = {" ".join(english.split()).casefold(): chinese for english, chinese in entries.items()}
    templates = sorted((english for english in entries if "{}" in english), key=len, reverse=True)
    patterns = [(_pattern(english), entries[english], False) for english in templates]
    frames = [(_pattern(english), chinese, True) for english, chinese in _FRAMES.items()]
    # A unit or a panel's letter comes off before a template such as "Gap in {}" can take it for part of a name.
    whole = [entry for entry, english in zip(patterns, templates, strict=True) if "(" in english]
    return words, [*whole, *frames[:2], *(entry for entry in patterns if entry not in whole), *frames[2:]]


def _pattern(template: str) -> re.Pattern[str]:
    return re.compile("(.+)".join(map(re.escape, " ".join(template.split()).split("{}"))), re.IGNORECASE)


def _is_whole(part: str) -> bool:
    """It cuts through no mathematics and no brackets."""
    return part.count("$") % 2 == 0 and part.count("(") == part.count(")")
