package format

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// An xmlVisitor is told of a document's elements. path names the open ones, the current one last.
type xmlVisitor interface {
	start(path []string, e xml.StartElement) error
	end(path []string, text []byte) error // with the text since the previous tag
}

func newXMLDecoder(text string) *xml.Decoder {
	d := xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever it declares.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	d.Entity = xml.HTMLEntity
	return d
}

// walkXML streams a document, and keeps line at the place that it has reached.
func walkXML(line *int, text string, visitor xmlVisitor) error {
	d := newXMLDecoder(text)
	var path []string
	var content []byte
	for {
		token, err := d.RawToken()
		*line, _ = d.InputPos()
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

// refuseManyNodeTags counts far faster than XML is parsed. It leaves alone a text in which a tag may be no tag.
func refuseManyNodeTags(text string) error {
	if strings.Count(text, "<node ") <= graph.MaxNodes {
		return nil
	}
	fromFirstNode := text[strings.Index(text, "<node "):]
	if containsAny(fromFirstNode, "-->", "]]>") {
		return nil
	}
	return graph.TooManyNodes()
}

// An openElement is a node or an edge whose end tag is still to come.
type openElement struct {
	tag   xml.StartElement
	attrs []attr
}

// openElements is a stack, as a node may hold a whole graph. It reuses the memory of closed ones.
type openElements struct {
	elements []openElement
	depth    int
}

// push starts an element's attributes with the defaults, and with any that its tag has.
func (o *openElements) push(b *builder, tag xml.StartElement, defaults []attr) {
	if o.depth == len(o.elements) {
		o.elements = append(o.elements, openElement{})
	}
	o.depth++
	element := o.top()
	element.tag = tag
	element.attrs = append(element.attrs[:0], defaults...)
	for _, a := range tag.Attr {
		name := a.Name.Local
		if name != "id" && name != "source" && name != "target" {
			element.attrs = append(element.attrs, b.attr(name, a.Value))
		}
	}
}

func (o *openElements) top() *openElement { return &o.elements[o.depth-1] }

func (o *openElements) pop() *openElement {
	element := o.top()
	o.depth--
	return element
}
