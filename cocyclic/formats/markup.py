"""Strip from a line what surrounds its data: LaTeX, prompts, labels, and the names of constructors.

Every repetition in these patterns is bounded or unambiguous, so the time is linear in the line.
"""

import re

from cocyclic.formats.cells import is_entry, is_sign, words

# A spreadsheet's #N/A and the like are damaged entries, not comments.
_COMMENT = re.compile(r"#(?!(?:N/A|DIV/0|VALUE|REF|NAME|NUM|NULL)\b)|%|//")
_ROW_END = r"\\"
_COBOUNDARY = re.compile(r"(M ?_ ?\{ ?)?(?:\\partial|∂) ?_? ?(?:\{ ?([0-9]{1,9}) ?\}|([0-9]{1,9}))(?(1) ?\})")
_LATEX = re.compile(
    r"\\begin\{(?:array|tabular)\}\{[^{}]{0,4200}\}|\\(?:begin|end|cline)\{[^{}]{0,40}\}|\\(?:left|right)[(\[|)\].]"
    r"|\\(?:left|right|[bB]igg?[lr]?|hline|q?quad|cdot|bf|mathbf|displaystyle)(?![a-zA-Z])|\\[,;:! ()\[\]]|[$~]"
)
_PROMPT = re.compile(r"(?:sage:|gap>|>{1,3}|(?:In|Out) ?\[[0-9]{1,9}\](?://\w{1,20})? ?(?::=|[:=]))")
_NUMBERING = re.compile(r"(?:(?:[rR]ow ?)?[0-9]{1,9}(?:[:)]|\.(?= [-+]{2}| [\[{]))|\[[0-9]{1,9},\])(?=\s)")
_CONSTRUCTOR = re.compile(
    r"(?<![\w.])(?:np\.|numpy\.)?(?:[mM]atrix(?:Form)?|array|vector|[sS]et) ?(?=[(\[])"
    r"(?:(\()\s{0,9}(?:(?:ZZ|QQ|[0-9]{1,5})\s{0,9},\s{0,9}){1,3}(?=\[|$))?"
)
_KEYWORD = re.compile(r"\b(?:dtype|datatype|storage|order|shape) ?= ?(?:\[\]|\([0-9, ]{1,20}\)|[\w.']{1,30})(?= ?[,)])")
_DECLARATION = re.compile(r"(?<![\w\\])[tT]\s{0,9}[=:]\s{0,9}([0-9]{1,9})(?![0-9]|\.[0-9])[\s,:;.]*")
_MANY_SIGNS = re.compile(r"[-+]{3}\+|\+[-+]{3}|[01]{9}")
_A_SET = re.compile(r"\{\s{0,9}[0-9]{1,9}\s{0,9},|,\s{0,9}[0-9]{1,9}\s{0,9}\}|\{\s{0,9}\{|\"\w{1,20}\" ?:|\": ")

LABEL = re.compile(r"(?<![\w.])([A-Za-z]\w{0,30})(?:\([a-z]\)|')?\s{0,9}(?::=|<-|=(?!=)|:)|^([A-Da-d])(?=[\s,;|&])")


def declared_t(line: str) -> tuple[int | None, str]:
    """The t that a line states, and the line without the statement."""
    match = _DECLARATION.search(line)
    return (int(match[1]), f"{line[: match.start()]} {line[match.end() :]}") if match else (None, line)


def without_comment(line: str) -> str:
    return _COMMENT.split(line, maxsplit=1)[0]


def _without_latex(line: str) -> str:
    line = _COBOUNDARY.sub(lambda match: f" {match[2] or match[3]} ", line)
    line = _ROW_END.join(_LATEX.sub(" ", row) for row in line.split(_ROW_END))
    if "\\{" in line or "\\}" in line:  # in a table, only the cells with braces belong to the set
        cells = (cell for cell in line.split("&") if "\\{" in cell or "\\}" in cell)
        return " ".join(cells).replace(_ROW_END, " ").replace("\\{", "{").replace("\\}", "}")
    return line.replace("\\times", "x")


def pieces(line: str) -> list[str]:
    """The line without markup, cut where LaTeX ends a row."""
    line = line.strip()
    if prompt := _PROMPT.match(line):
        line = line[prompt.end() :].strip()
    if numbering := _NUMBERING.match(line):
        line = line[numbering.end() :]
    if "\\" in line or "$" in line or "∂" in line:
        line = _without_latex(line)
    line = _KEYWORD.sub("", _CONSTRUCTOR.sub(lambda match: match[1] or "", line))
    cut = (piece.strip() for piece in line.split(_ROW_END))
    return [re.sub(r"(?<=[\])}])\s{0,9}[.:]$", "", piece) for piece in cut if piece] or [""]


def looks_like_data(text: str) -> bool:
    """Whether text that did not parse is more likely damaged data than a title."""
    if _A_SET.search(text) or (_MANY_SIGNS.search(text) and not re.search("[A-Za-z]{3}.[A-Za-z]", text)):
        return True
    entries = words(re.sub(r"[\[\](){}]", " ", text))
    signs = sum(is_sign(word) or word in ("x", "X") for word in entries)
    numbers = sum(is_entry(word) and word.strip("-") != "" for word in entries)
    return (signs >= 3 and 2 * signs > len(entries)) or (numbers >= 4 and 4 * numbers > 3 * len(entries))
