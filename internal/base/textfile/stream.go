package textfile

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// Stream is Decode for a file that need not fit in memory. It passes a legacy code page as it is, and leaves
// a byte-order mark in place.
func Stream(in *bufio.Reader) io.Reader {
	const twoCharacters = 4
	head, _ := in.Peek(twoCharacters) // whoever reads on meets the same error
	enc := marked(head)
	if enc == nil || enc == unicode.UTF8 {
		return &lineEnds{in: in}
	}
	return &lineEnds{in: enc.NewDecoder().Reader(in)}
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
