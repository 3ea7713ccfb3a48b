"""Strip LaTeX from a line, and leave its entries, the braces of its sets, and the ends of its rows."""

import re

ROW_END = r"\\"

_ARGUMENT = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_COBOUNDARY = re.compile(r"(M ?_ ?\{ ?)?(?:\\partial|∂) ?_? ?(?:\{ ?([0-9]{1,9}) ?\}|([0-9]{1,9}))(?(1) ?\})")
_OTHER_ROW_ENDS = re.compile(r"\\\\\*?\[-?[0-9.]{1,9}[a-z]{2}\]|\\(?:cr|tabularnewline)(?![a-zA-Z])")
_LAYOUT = re.compile(
    rf"\\begin\{{(?:array|tabular)\}}(?:\[[a-z]\])?{_ARGUMENT}|\\begin\{{[^{{}}]{{0,40}}\}}(?:\[[a-z]\])?"
    rf"|\\(?:end|cline|label|[hv]?phantom|[hv]space){_ARGUMENT}"
    r"|\\(?:left|right)[(\[|)\].]|\\[,;:! ()\[\]]|[$~]"
    r"|\\(?:left|right|[bB]igg?[lr]?|hline|(?:top|mid|bottom)rule|q?quad|cdot|bf|displaystyle|small|tiny)(?![a-zA-Z])"
)
_FACTOR = re.compile(rf"\\[dt]?frac\{{1\}}{_ARGUMENT}(?=[\s\\,]*+(?:$|begin|left|[pb]?matrix))")
_BAR = re.compile(r"\\(?:bar|overline) ?(?:\{1\}|1)")
_STYLED = re.compile(r"(?:\\(?:math|text)[a-z]{0,2}|\\[a-z]?box)\{ ?([-+]?1?|0) ?\}|(?<![\w\\}^])\{([-+]?1|[-+])\}")
_MAGMA_SEQUENCE = re.compile(r"(?<=[,!(])\s{0,9}\\\[")


def without_latex(line: str) -> str:
    line = _COBOUNDARY.sub(lambda match: f" {match[2] or match[3]} ", line)
    line = _OTHER_ROW_ENDS.sub(lambda _: ROW_END, _MAGMA_SEQUENCE.sub(" [", line))
    line = ROW_END.join(_LAYOUT.sub(" ", row) for row in _FACTOR.sub(" ", line).split(ROW_END))
    line = _STYLED.sub(lambda match: match[1] or match[2] or "", _BAR.sub("-1", line))
    if "\\{" in line or "\\}" in line:  # in a table, only the cells with braces belong to the set
        chosen = (cell for cell in line.split("&") if "\\{" in cell or "\\}" in cell)
        return " ".join(chosen).replace(ROW_END, " ").replace("\\{", "{").replace("\\}", "}")
    return line.replace("\\times", "x")
