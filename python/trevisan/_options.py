"""The keywords of each function. scripts/python_options.ts writes this file, so do not edit it."""

# ruff: noqa: E501
# fmt: off

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict


class PlanOptions(TypedDict, total=False):
    min_entropy: float | Literal["needed"] | None
    rate: float | None
    sample_entropy: float | None
    monitor: Mapping[str, float] | None
    output_bits: int | None
    error: float | None
    log2_error: float | None
    bit_error: float | None
    log2_bit_error: float | None
    extractor: Literal["rsh", "wide", "xor", "lu", "toeplitz", "modified-toeplitz", "circulant", "dodis", "raz"] | None
    layout: Literal["wrapped", "column-row", "row-column", "top-right", "bottom-left", "hankel"] | None
    width: int | None
    seed_rate: float | None
    design: Literal["tight", "block", "basic", "greedy"] | None
    field: Literal["gfp", "gf2x"] | None
    compat: Literal["cryptomite", "nist", "randextract"] | None
    sample_bits: int | None
    stream: bool | None
    extractor_module: str | os.PathLike[str] | None


class ExtractOptions(TypedDict, total=False):
    input_bits: int | None
    min_entropy: float | Literal["needed"] | None
    rate: float | None
    sample_entropy: float | None
    monitor: Mapping[str, float] | None
    output_bits: int | None
    error: float | None
    log2_error: float | None
    bit_error: float | None
    log2_bit_error: float | None
    extractor: Literal["rsh", "wide", "xor", "lu", "toeplitz", "modified-toeplitz", "circulant", "dodis", "raz"] | None
    layout: Literal["wrapped", "column-row", "row-column", "top-right", "bottom-left", "hankel"] | None
    width: int | None
    seed_rate: float | None
    design: Literal["tight", "block", "basic", "greedy"] | None
    field: Literal["gfp", "gf2x"] | None
    compat: Literal["cryptomite", "nist", "randextract"] | None
    sample_bits: int | None
    input_format: Literal["auto", "raw", "bits", "hex", "base64", "npy", "decimal", "digits", "wav"] | None
    skip_bytes: int | None
    record_bytes: int | None
    column: int | str | Sequence[int | str] | None
    sample_bytes: int | None
    byte_order: Literal["little", "big"] | None
    step: float | None
    shift: int | None
    differences: bool | None
    keep_low: bool | None
    every: int | None
    packed: bool | None
    bit_order: Literal["msb", "lsb"] | None
    seed_format: Literal["auto", "raw", "bits", "hex", "base64", "npy"] | None
    seed_bit_order: Literal["msb", "lsb"] | None
    seed_word_bytes: int | None
    check: bool | None
    health_tests: bool | None
    health_alpha: float | None
    max_blocks: int | None
    range: tuple[int, int] | Mapping[str, int] | None
    shard: tuple[int, int] | Mapping[str, int] | None
    workers: int | None
    memory: int | None
    kernel: Literal["auto", "native", "wasm"] | None
    extractor_module: str | os.PathLike[str] | None
    max_total_error: float | None
    log2_max_total_error: float | None
    note: str | None
    output_format: Literal["raw", "bits", "hex", "base64", "npy"] | None
    report: str | os.PathLike[str] | None
    force: bool | None


class VerifyOptions(TypedDict, total=False):
    input_bits: int | None
    min_entropy: float | Literal["needed"] | None
    rate: float | None
    sample_entropy: float | None
    monitor: Mapping[str, float] | None
    output_bits: int | None
    error: float | None
    log2_error: float | None
    bit_error: float | None
    log2_bit_error: float | None
    extractor: Literal["rsh", "wide", "xor", "lu", "toeplitz", "modified-toeplitz", "circulant", "dodis", "raz"] | None
    layout: Literal["wrapped", "column-row", "row-column", "top-right", "bottom-left", "hankel"] | None
    width: int | None
    seed_rate: float | None
    design: Literal["tight", "block", "basic", "greedy"] | None
    field: Literal["gfp", "gf2x"] | None
    compat: Literal["cryptomite", "nist", "randextract"] | None
    sample_bits: int | None
    stream: bool | None
    input_format: Literal["auto", "raw", "bits", "hex", "base64", "npy", "decimal", "digits", "wav"] | None
    skip_bytes: int | None
    record_bytes: int | None
    column: int | str | Sequence[int | str] | None
    sample_bytes: int | None
    byte_order: Literal["little", "big"] | None
    step: float | None
    shift: int | None
    differences: bool | None
    keep_low: bool | None
    every: int | None
    packed: bool | None
    bit_order: Literal["msb", "lsb"] | None
    seed_format: Literal["auto", "raw", "bits", "hex", "base64", "npy"] | None
    seed_bit_order: Literal["msb", "lsb"] | None
    seed_word_bytes: int | None
    check: bool | None
    health_tests: bool | None
    health_alpha: float | None
    max_blocks: int | None
    range: tuple[int, int] | Mapping[str, int] | None
    shard: tuple[int, int] | Mapping[str, int] | None
    workers: int | None
    memory: int | None
    kernel: Literal["auto", "native", "wasm"] | None
    extractor_module: str | os.PathLike[str] | None
    extracted_format: Literal["auto", "raw", "bits", "hex", "base64", "npy"] | None
    extracted_bit_order: Literal["msb", "lsb"] | None
    extracted_word_bytes: int | None
    engine: bool | None
    sample: int | None
    all: bool | None


class EstimateOptions(TypedDict, total=False):
    input_format: Literal["auto", "raw", "bits", "hex", "base64", "npy", "decimal", "digits", "wav"] | None
    skip_bytes: int | None
    record_bytes: int | None
    column: int | str | Sequence[int | str] | None
    sample_bits: int | None
    sample_bytes: int | None
    byte_order: Literal["little", "big"] | None
    step: float | None
    shift: int | None
    differences: bool | None
    keep_low: bool | None
    every: int | None
    packed: bool | None
    bit_order: Literal["msb", "lsb"] | None
    max_samples: int | None
    restart_test: float | None
    workers: int | None


class InspectOptions(TypedDict, total=False):
    input_format: Literal["auto", "raw", "bits", "hex", "base64", "npy", "decimal", "digits", "wav"] | None
    skip_bytes: int | None
    record_bytes: int | None
    column: int | str | Sequence[int | str] | None
    sample_bits: int | None
    sample_bytes: int | None
    byte_order: Literal["little", "big"] | None
    step: float | None
    shift: int | None
    differences: bool | None
    keep_low: bool | None
    every: int | None
    packed: bool | None
    bit_order: Literal["msb", "lsb"] | None
