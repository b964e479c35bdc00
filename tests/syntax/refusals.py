"""What a refusal shows of the text."""


def pointed_at(refusal):
    shown, caret = str(refusal.value).split("\n")[-2:]
    return shown[caret.index("^") :]
