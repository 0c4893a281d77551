// deno-lint-ignore-file no-control-regex
/**
 * Containers, by how they begin. Each pattern fixes 36 bits or more, so that fewer than one file of
 * random bytes in 10^10 is taken for any of them.
 */
import { InputError } from "../../../base/errors.ts";
import { byteText } from "../form.ts";
import { isNpy } from "./npy_header.ts";

const LOAD =
  "Load it with a Python library for that format, and save the samples as .npy with numpy.save";

/** The containers that are not read, grouped by the way out. */
const REFUSED: Record<string, Record<string, RegExp>> = {
  "Unpack it, and give what it holds: an .npz holds .npy files, and a spreadsheet can be saved as CSV":
    {
      "a zip archive (as .npz and .xlsx are)":
        /^PK(\x03\x04[\0-\x3f][\0-\x13]..[\0-\x63]\0|\x05\x06\0{4}|\x07\x08PK\x03\x04)/s,
      "a 7z or RAR archive": /^(7z\xbc\xaf\x27\x1c|Rar!\x1a\x07)/,
      "a tar archive": /^.{257}ustar[\0 ]/s,
    },
  "Fetch the real file with git lfs pull": {
    "a Git LFS pointer, which stands in for a large file": /^version https:\/\/(git-lfs|hawser)\./,
  },
  "Unpack it through a pipe, as in xzcat FILE | trevisan extract, or likewise with zstdcat, bzcat, lz4cat or lzip -dc":
    {
      "an xz file": /^\xfd7zXZ\0/,
      "an lzma file": /^\x5d\0\0..\xff{8}/s,
      // The descriptor sets the length of the header, after which a block has 128 KiB at most.
      "a zstd file":
        /^\x28\xb5\x2f\xfd([\0\x04 $]|[`d].|[@D]..|[\xa0\xa4]...|[\x80\x84]....|[\xe0\xe4].{7}|[\xc0\xc4].{8})...[\0-\x10]|^[\x50-\x5f]\x2a\x4d\x18\x04\0\0\0/s,
      "a bzip2 file": /^BZh[1-9](1AY&SY|\x17rE8P\x90)/,
      "an LZ4 file": /^\x04\x22\x4d\x18[\x40-\x7d][\x40\x50\x60\x70]/,
      "an lzip file": /^LZIP\x01/,
    },
  [LOAD]: {
    "a MATLAB file": /^MATLAB \d\.\d MAT-file|^Octave-1-[LB]/,
    "an HDF5 file": /^(.{512})?\x89HDF\r\n\x1a\n/s,
    "a NetCDF file": /^CDF[\x01\x02].{4}\0\0\0[\0\x0a]/s,
    "a Parquet, Arrow or Feather file": /^(PAR1\x15[\0-\x06]\x15|ARROW1\0)/,
    "an SQLite database": /^SQLite format 3\0/,
    "a LabVIEW TDMS file": /^TDSm.\0\0\0/s,
    "a ROOT file": /^root\0/,
    "a FITS file": /^SIMPLE {2}=/,
    "a PicoQuant file": /^(PQTTTR\0|PQHISTO|(Hydra|Pico|Time)Harp[\0 \d].{0,8}\0)/s,
    "a LeCroy oscilloscope trace": /^.{0,48}WAVEDESC\0/s,
    "a Tektronix oscilloscope trace": /^((\x0f\x0f|\xf0\xf0):?WFM#|:WFM(P|PRE|O|OUTPRE):)/,
    "a Keysight oscilloscope trace": /^AG(01|03|10).{4}[\x01-\x10]\0\0\0/s,
    "an Intel HEX or S-record file":
      /^(:[\dA-F]{6}0[0-5][\dA-F]+\r?\n:|S[0-3][\dA-F]{8,}\r?\nS[1-3])/i,
    "an R data file": /^(RDX[23]\n)?X\n\0\0\0[\x02\x03]\0/,
    "a Python pickle": /^\x80([\x04\x05]\x95...\0{5}|[\x02\x03](cnumpy|cpandas|\]q\0\(|\}q\0))/s,
    "an Excel or other Office file": /^\xd0\xcf\x11\xe0\xa1\xb1/,
    "a PDF file": /^%PDF-\d\./,
    "a packet capture": /^(\xd4\xc3\xb2\xa1\x02\0|\n\r\r\n.{4}M<\+\x1a)/s,
    "a PNG image": /^\x89PNG\r\n/,
    "a JPEG image":
      /^\xff\xd8\xff([\xe0-\xef]..[A-Za-z_]{5}|[\xe0\xe1]..(JF|Ex|AV)|\xfe[\0-\x03]|[\xc0\xc4\xdb]\0|\xdb\x01)/s,
    "a GIF image": /^GIF8[79]a/,
    "a TIFF image": /^(II\*\0...[\0-\x0f]|MM\0\*[\0-\x0f]|II\+\0\x08\0|MM\0\+\0\x08)/s,
    "a PGM, PPM or PBM image":
      /^P([1-6][ \r\n]+(#.*\s+)*\d+ \d+[ \r\n]|[56](\n\d+){3}\n.*[^\t-\r -~]|7\nWIDTH)/,
    "a BMP image": /^BM.{4}\0{4}..\0\0[\x28\x6c\x7c]\0\0\0/s,
    "an AVI or WebP file": /^RIFF.{4}(AVI |WEBP)/s,
    "a YUV4MPEG video": /^YUV4MPEG/,
    "a Matroska or WebM file": /^\x1a\x45\xdf\xa3.{1,8}\x42[\x82\x86\xf7]/s,
  },
  "Record to PCM WAV, because this format may have lost the noise": {
    "an Ogg file": /^OggS\0\x02/,
    "an MP3 file": /^ID3[\x02-\x04]\0[\0\x40\x80]\0/,
    "an MP4 or M4A file": /^\0\0\0.ftyp/s,
  },
  "Convert it to PCM WAV": {
    "a FLAC file": /^fLaC[\0\x80]\0\0\x22/,
    "an AIFF, AU, RF64 or RIFX file": /^(FORM.{4}AIF[FC]|\.snd\0\0|(RF64|BW64|RIFX).{4}WAVE)/s,
    "a Wave64 or CAF file": /^(riff\x2e\x91\xcf\x11|caff\0\x01)/,
    "a NIST SPHERE or VOC file": /^(NIST_1A\n|Creative Voice File)/,
    "an audio file with a header (8SVX, IRCAM, AVR, WavPack, Monkey's, AMR, MAUD or DSF)":
      /^(FORM.{4}(8SVX|16SV|MAUD)|\x64\xa3[\x01-\x04]\0.{4}([\x01\x02]\0\0\0|\0\0\0[\x01\x02])|2BIT.{8}(\0\0|\xff\xff)\0|wvpk.{3}\0.\x04|MAC .\x0f\0|#!AMR|DSD \x1c\0|dns\..\0\0\0)/s,
  },
};

/** How much of a file the patterns look at. */
const SIGNATURE_BYTES = 520;

/** Whether a file begins like gzip. If its level and system are not the usual ones, only inflating it can tell. */
export function isGzip(head: Uint8Array): boolean | "perhaps" {
  const found = /^\x1f\x8b\x08[\0-\x1f].{4}([\0\x02\x04][\0-\x13\xff])?/s.exec(byteText(head, 10));
  return !!found && (!!found[1] || "perhaps");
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
  if (isOldMatlab(text)) return ["a MATLAB file", LOAD];
  for (const [advice, patterns] of Object.entries(REFUSED)) {
    for (const [name, pattern] of Object.entries(patterns)) {
      if (pattern.test(text)) return [name, advice];
    }
  }
}

/** The name of the container that a file begins like, whether or not that can be read. */
export function containerName(head: Uint8Array): string | undefined {
  if (isNpy(head)) return "an .npy file";
  return isWav(head) ? "a WAV file" : isGzip(head) === true ? "a gzip file" : refusedAs(head)?.[0];
}

/** Throws if a file is a container that is not read. Its bytes would pass for more bits than it holds. */
export function refuseContainer(head: Uint8Array): void {
  const [name, advice] = refusedAs(head) ?? [];
  if (name) throw new InputError(`it is ${name}, and cannot be read. ${advice}.`);
}
