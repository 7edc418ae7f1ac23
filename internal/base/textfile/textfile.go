// Package textfile reads text as editors and spreadsheets save it.
package textfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"pgmsim/internal/base/badinput"
)

const (
	mebibyte = 1 << 20
	dosEnd   = "\x1a" // Ctrl-Z, with which DOS tools end a file
)

// Read returns a file's bytes, and refuses one of more than limit bytes.
func Read(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, CannotOpen(path, err)
	}
	defer func() { _ = f.Close() }()
	tooLarge := badinput.Errorf("%s: larger than the limit of %d MiB; use a smaller file", path, limit/mebibyte)
	var data bytes.Buffer
	if info, err := f.Stat(); err == nil {
		if info.Size() > limit {
			return nil, tooLarge
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(f, limit+1)); err != nil {
		return nil, badinput.Errorf("%s: %w; name a readable file", path, cause(err))
	}
	if int64(data.Len()) > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

// CannotOpen words a failure to find or open an input.
func CannotOpen(path string, err error) error {
	return badinput.Errorf("%s: %w; check the path", path, cause(err))
}

func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Decode returns data as UTF-8 with LF line ends. It goes by a byte-order mark,
// then by name (if given) or an XML declaration. What is then not UTF-8 is read
// as Windows-1252, and guessed says so.
func Decode(data []byte, name string) (text []byte, guessed bool, err error) {
	enc := marked(data)
	if enc == nil && name == "" && !utf8.Valid(data) {
		name = declared(data)
		guessed = name == ""
		if guessed {
			enc = charmap.Windows1252
		}
	}
	if enc == nil && name != "" {
		enc, err = htmlindex.Get(name)
		if err != nil {
			return nil, false, badinput.Errorf("unknown encoding %s; "+
				"use a name such as utf-8, windows-1251 or shift_jis", badinput.Quote(name))
		}
	}
	if enc != nil {
		data, err = enc.NewDecoder().Bytes(data)
		if err != nil {
			return nil, false, badinput.Errorf("cannot decode the text: %w; save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, false, badinput.Errorf("not a text file, and no format that pgmsim reads; save it as UTF-8 text")
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	data = bytes.TrimLeft(data, "\ufeff")
	return bytes.TrimSuffix(data, []byte(dosEnd)), guessed, nil
}

// marked knows byte-order marks, and UTF-16 without one by the zeros in its first characters.
func marked(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zeros := func(at int) bool { return len(data) >= 4 && data[at] == 0 && data[at+2] == 0 && data[1-at] != 0 }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func declared(data []byte) string {
	declaration := regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([\w.:-]+)`)
	const longestDeclaration = 200
	m := declaration.FindSubmatch(data[:min(len(data), longestDeclaration)])
	if m == nil || bytes.EqualFold(m[1], []byte("utf-8")) {
		return ""
	}
	return string(m[1])
}
