"""One option is ``sample_bits`` here, ``sampleBits`` in JSON and ``--sample-bits`` as a flag."""

from __future__ import annotations

import re

#: The flags whose keyword is not simply the same words.
_SPECIAL = {
    "-k": "min_entropy",
    "-m": "output_bits",
    "-n": "input_bits",
    "--extracted": "key",
    "--no-check": "check=False",
}
_SWITCHES = ("--keep-low", "--differences", "--packed", "--health-tests", "--all", "--engine")
#: A flag, and after it any number, list of numbers, or word that can only be a value.
_FLAG = re.compile(
    r"(?<![\w/\\.=-])(--[a-z]+(?:-[a-z]+)*|-[kmn])(?![\w/\\-])"
    r"(?: (\d+(?:,\d+)+|\d+(?:\.\d+)?(?:e-?\d+)?(?![\d-])"
    r"|(?:raw|bits|hex|base64|npy|decimal|digits|wav|little|big|msb|lsb)\b))?"
)
_OPTION = re.compile(
    r"(?<![\w/\\.])(?:input|output|min|max|sample|log2|bit|seed|health|restart|extracted|record"
    r"|skip|byte|keep)(?:[A-Z][a-z]+)+\b(?!\.\w)"
)
_PHRASES = {
    "trevisan estimate": "trevisan.estimate",
    "Make a seed for this plan with trevisan seed": "Leave out seed to have one made",
    "Make a seed of the full length with trevisan seed": "Leave out seed to have one made",
}


def camel_case(name: str) -> str:
    """A keyword as JSON has it."""
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


def snake_case(name: str) -> str:
    """A name from JSON as a keyword."""
    return re.sub(r"[A-Z]", lambda match: f"_{match[0].lower()}", name)


def _keyword(match: re.Match[str]) -> str:
    flag, value = match[1], match[2]
    keyword = _SPECIAL.get(flag, flag[2:].replace("-", "_"))
    if flag in _SWITCHES or "=" in keyword:
        return (f"{keyword}=True" if flag in _SWITCHES else keyword) + (
            f" {value}" if value else ""
        )
    if not value:
        return keyword
    if value[0].isalpha():
        return f'{keyword}="{value}"'
    return f"{keyword}=[{value}]" if "," in value else f"{keyword}={value}"


def in_python_terms(message: str) -> str:
    """A message of the program, with keywords in the place of flags."""
    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    return _OPTION.sub(lambda match: snake_case(match[0]), _FLAG.sub(_keyword, message))
