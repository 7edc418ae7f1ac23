package replay

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// asText streams a file as UTF-8 with LF line ends. A legacy code page passes as it is: only ASCII is looked at.
func asText(in *bufio.Reader) io.Reader {
	const twoCharacters = 4
	head, _ := in.Peek(twoCharacters)
	zeros := func(at int) bool {
		return len(head) == twoCharacters && head[at] == 0 && head[at+2] == 0 && head[1-at] != 0
	}
	var text io.Reader = in
	switch {
	case startsWith(in, "\xff\xfe\x00\x00", "\x00\x00\xfe\xff"):
		text = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(in)
	case startsWith(in, "\xff\xfe"), zeros(1):
		text = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Reader(in)
	case startsWith(in, "\xfe\xff"), zeros(0):
		text = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Reader(in)
	}
	return &lineEnds{in: text}
}

// lineEnds turns CR and CRLF into LF.
type lineEnds struct {
	in      io.Reader
	afterCR bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.in.Read(p)
	if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := p[:0]
	for _, c := range p[:n] {
		switch {
		case c == '\r':
			kept = append(kept, '\n')
		case c != '\n' || !l.afterCR:
			kept = append(kept, c)
		}
		l.afterCR = c == '\r'
	}
	return len(kept), err
}
