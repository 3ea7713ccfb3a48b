"""Names for the usual operations on the bits of a word. `jit` lets compiled code call them too."""


def low_bits(n: int) -> int:
    """The word with the bits 0 … n − 1, for 0 ≤ n ≤ 64."""
    return (1 << n) - 1


def bit(word: int, j: int) -> int:
    """Bit j of the word, as 0 or 1."""
    return (word >> j) & 1


def all_if(flag: int) -> int:
    """All ones if the flag is 1 or true, and none if it is 0 or false. `word & all_if(flag)` needs no branch."""
    return -flag


def lowest_bit(word: int) -> int:
    """The word with only its lowest 1 left, or 0 if it has none."""
    return word & -word


def without_lowest(word: int) -> int:
    """The word with its lowest 1 cleared."""
    return word & (word - 1)


def gray_code(step: int) -> int:
    """The point of the Gray code at this step. It differs from the one before in the lowest bit of the step."""
    return step ^ (step >> 1)
