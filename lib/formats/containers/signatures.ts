// deno-lint-ignore-file no-control-regex
/**
 * Containers, by how they begin. Each pattern fixes 36 bits or more, so that fewer than one file of
 * random bytes in 10^10 is taken for any of them.
 */
import { InputError } from "../../support/errors.ts";
import { byteText } from "../form.ts";
import { isNpy } from "./npy_header.ts";

const UNPACK = "Unpack it, and give what it holds";
const EXPORT = "Export the samples as .npy, CSV or raw bytes";
const TO_WAV = "Convert it to PCM WAV";
const pipe = (tool: string): string =>
  `Unpack it through a pipe, as in ${tool} FILE | trevisan extract`;

/** The name, the pattern and the way out of each container that is not read. */
const REFUSED: readonly (readonly [string, RegExp, string])[] = [
  [
    "a zip archive (as .npz and .xlsx are)",
    /^PK(\x03\x04[\0-\x3f][\0-\x13]..[\0-\x63]\0|\x05\x06\0{4}|\x07\x08PK\x03\x04)/s,
    `${UNPACK}: an .npz holds .npy files, and a spreadsheet can be saved as CSV`,
  ],
  [
    "a Git LFS pointer, which stands in for a large file",
    /^version https:\/\/(git-lfs|hawser)\./,
    "Fetch the real file with git lfs pull",
  ],
  ["an xz file", /^\xfd7zXZ\0/, pipe("xzcat")],
  ["an lzma file", /^\x5d\0\0..\xff{8}/s, pipe("xzcat")],
  [
    "a zstd file",
    // The descriptor sets the length of the header, after which a block has 128 KiB at most.
    /^\x28\xb5\x2f\xfd([\0\x04 $]|[`d].|[@D]..|[\xa0\xa4]...|[\x80\x84]....|[\xe0\xe4].{7}|[\xc0\xc4].{8})...[\0-\x10]/s,
    pipe("zstdcat"),
  ],
  ["a zstd file", /^[\x50-\x5f]\x2a\x4d\x18\x04\0\0\0/, pipe("zstdcat")],
  ["a bzip2 file", /^BZh[1-9](1AY&SY|\x17rE8P\x90)/, pipe("bzcat")],
  ["an LZ4 file", /^\x04\x22\x4d\x18[\x40-\x7d][\x40\x50\x60\x70]/, pipe("lz4cat")],
  ["an lzip file", /^LZIP\x01/, pipe("lzip -dc")],
  ["a 7z archive", /^7z\xbc\xaf\x27\x1c/, UNPACK],
  ["a RAR archive", /^Rar!\x1a\x07/, UNPACK],
  ["a tar archive", /^.{257}ustar[\0 ]/s, UNPACK],
  ["a MATLAB file", /^MATLAB \d\.\d MAT-file|^Octave-1-[LB]/, `${EXPORT} (writematrix, or fwrite)`],
  ["an HDF5 file", /^(.{512})?\x89HDF\r\n\x1a\n/s, `${EXPORT} (h5py and numpy.save)`],
  ["a NetCDF file", /^CDF[\x01\x02].{4}\0\0\0[\0\x0a]/s, EXPORT],
  ["a Parquet file", /^PAR1\x15[\0-\x06]\x15/, EXPORT],
  ["an Arrow or Feather file", /^ARROW1\0/, EXPORT],
  ["an SQLite database", /^SQLite format 3\0/, EXPORT],
  ["a LabVIEW TDMS file", /^TDSm.\0\0\0/s, EXPORT],
  ["a ROOT file", /^root\0/, EXPORT],
  ["a FITS file", /^SIMPLE {2}=/, EXPORT],
  ["a PicoQuant time-tag file", /^PQTTTR\0/, EXPORT],
  ["an R data file", /^(RDX[23]\n)?X\n\0\0\0[\x02\x03]\0/, EXPORT],
  [
    "a Python pickle",
    /^\x80([\x04\x05]\x95...\0{5}|[\x02\x03](cnumpy|cpandas|\]q\0\(|\}q\0))/s,
    EXPORT,
  ],
  ["an Excel or other Office file", /^\xd0\xcf\x11\xe0\xa1\xb1/, "Save the samples as CSV"],
  ["a PDF file", /^%PDF-\d\./, EXPORT],
  ["a packet capture", /^(\xd4\xc3\xb2\xa1\x02\0|\n\r\r\n.{4}M<\+\x1a)/s, EXPORT],
  ["a PNG image", /^\x89PNG\r\n/, EXPORT],
  ["a JPEG image", /^\xff\xd8\xff[\xe0\xe1]..(JFIF|Exif)/s, EXPORT],
  ["a GIF image", /^GIF8[79]a/, EXPORT],
  ["a TIFF image", /^(II\*\0\x08\0\0\0|MM\0\*\0\0\0\x08)/, EXPORT],
  ["a BMP image", /^BM.{4}\0{4}..\0\0[\x28\x6c\x7c]\0\0\0/s, EXPORT],
  ["a FLAC file", /^fLaC[\0\x80]\0\0\x22/, TO_WAV],
  ["an Ogg file", /^OggS\0\x02/, "Record to PCM WAV"],
  ["an MP3 file", /^ID3[\x02-\x04]\0[\0\x40\x80]\0/, "Record to PCM WAV"],
  ["an MP4 or M4A file", /^\0\0\0.ftyp/s, "Record to PCM WAV"],
  [
    "an AIFF, AU, RF64 or RIFX file",
    /^(FORM.{4}AIF[FC]|\.snd\0\0|(RF64|BW64|RIFX).{4}WAVE)/s,
    TO_WAV,
  ],
  ["a Wave64 file", /^riff\x2e\x91\xcf\x11/, TO_WAV],
  ["a CAF file", /^caff\0\x01/, TO_WAV],
  ["a NIST SPHERE file", /^NIST_1A\n/, TO_WAV],
  ["a VOC file", /^Creative Voice File/, TO_WAV],
  [
    "an audio file with a header (8SVX, IRCAM, AVR, WavPack, Monkey's, AMR, MAUD or DSF)",
    /^(FORM.{4}(8SVX|16SV|MAUD)|\x64\xa3[\x01-\x04]\0.{4}([\x01\x02]\0\0\0|\0\0\0[\x01\x02])|2BIT.{8}(\0\0|\xff\xff)\0|wvpk.{3}\0.\x04|MAC .\x0f\0|#!AMR|DSD \x1c\0|dns\..\0\0\0)/s,
    TO_WAV,
  ],
  ["an AVI or WebP file", /^RIFF.{4}(AVI |WEBP)/s, EXPORT],
];

/** How much of a file the patterns look at. */
const SIGNATURE_BYTES = 520;

/** Whether a file begins like gzip: its method, and flags, level and system that are defined. */
export function isGzip(head: Uint8Array): boolean {
  return /^\x1f\x8b\x08[\0-\x1f].{4}[\0\x02\x04][\0-\x13\xff]/s.test(byteText(head, 10));
}

/** Whether a file's first two bytes could begin a zlib stream with no dictionary. Only inflating it can tell. */
export function hasZlibHeader([method, flags]: Uint8Array): boolean {
  return (method & 0x8f) === 8 && !(flags & 32) && (256 * method + flags) % 31 === 0;
}

/** Whether a file begins like a WAV file. */
export function isWav(head: Uint8Array): boolean {
  return /^RIFF.{4}WAVE/s.test(byteText(head, 12));
}

/** MATLAB's version 4 has no mark, but five plausible integers and then a name as long as the last. */
function isOldMatlab(text: string): boolean {
  const [, length, name] = /^[\0\n\x14\x1e(2]\0{3}.{8}\0{4}(.)\0{3}([A-Za-z]\w*)\0/s.exec(text) ??
    [];
  // A name of one letter could be the low byte of one more small integer.
  return !!name && length.charCodeAt(0) === name.length + 1 &&
    !/^.{21}\0{3}.\0{3}.\0{3}/s.test(text);
}

/** The name and the way out of a container that is not read, if the file is one. */
function refusedAs(head: Uint8Array): [name: string, advice: string] | undefined {
  const text = byteText(head, SIGNATURE_BYTES);
  if (isOldMatlab(text)) return ["a MATLAB file", EXPORT];
  const row = REFUSED.find(([, pattern]) => pattern.test(text));
  return row && [row[0], row[2]];
}

/** The name of the container that a file begins like, whether or not that can be read. */
export function containerName(head: Uint8Array): string | undefined {
  if (isNpy(head)) return "an .npy file";
  return isWav(head) ? "a WAV file" : isGzip(head) ? "a gzip file" : refusedAs(head)?.[0];
}

/** Throws if a file is a container that is not read. Its bytes would pass for more bits than it holds. */
export function refuseContainer(head: Uint8Array): void {
  const [name, advice] = refusedAs(head) ?? [];
  if (name) throw new InputError(`it is ${name}, and cannot be read. ${advice}.`);
}
