package format

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"pgmsim/internal/base/badinput"
)

// An xmlVisitor is told of a document's elements. path names the open ones, the current one last.
type xmlVisitor interface {
	start(path []string, e xml.StartElement) error
	end(path []string, text []byte) error // with the text since the previous tag
}

// walkXML streams a document.
func walkXML(b *builder, text string, visitor xmlVisitor) error {
	d := xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever it declares.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	d.Entity = xml.HTMLEntity
	var path []string
	var content []byte
	for {
		token, err := d.RawToken()
		b.line, _ = d.InputPos()
		if errors.Is(err, io.EOF) {
			if len(path) == 0 {
				return nil
			}
			err = errors.New("the file ends inside " + badinput.Quote(path[len(path)-1]))
		}
		if err != nil {
			return badinput.Errorf("%w; mend the XML, or fetch the file again", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			path = append(path, token.Name.Local)
			content = content[:0]
			if len(path) > maxNesting {
				return tooDeep()
			}
			if err := visitor.start(path, token); err != nil {
				return err
			}
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			if !endsWith(path, token.Name.Local) {
				return badinput.Errorf("the end tag %s matches no open element; mend the XML",
					badinput.Quote(token.Name.Local))
			}
			if err := visitor.end(path, content); err != nil {
				return err
			}
			path = path[:len(path)-1]
			content = content[:0]
		}
	}
}

func endsWith(path []string, names ...string) bool {
	if len(path) < len(names) {
		return false
	}
	for i, name := range names {
		if path[len(path)-len(names)+i] != name {
			return false
		}
	}
	return true
}

func xmlAttr(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
