"""A label's check character catches typing mistakes, and printed codes stay valid."""

from itertools import combinations

from soilapp.text import label_codes


def test_every_wrong_character_and_every_swap_fails_the_check():
    code = label_codes.new_code()
    typed = set()
    for place in range(8):
        for letter in label_codes.ALPHABET + "01ILO":
            typed.add(code[:place] + letter + code[place + 1 :])
    for first, second in combinations(range(8), 2):
        letters = list(code)
        letters[first] = code[second]
        letters[second] = code[first]
        typed.add("".join(letters))
    assert [other for other in typed if label_codes.is_valid(other)] == [code]


def test_printed_codes_stay_valid():
    assert label_codes.is_valid("AB22222P")  # 1x8 + 2x9 + 8x20 = 186, a multiple of 31
    for text in ("ab22-222p", "HTTP://OLD.EXAMPLE:8080/Q/AB22222P", "https://lab.test/q/ab22222p/"):
        assert label_codes.code_in(text) == "AB22222P"
