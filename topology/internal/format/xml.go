package format

import (
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/topology/internal/graph"
)

// An xmlElement is a name and attributes.
type xmlElement xml.StartElement

func (e *xmlElement) attr(name string) string {
	a, _ := lists.Find(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name })
	return a.Value
}

// An xmlTag opens or closes an element.
type xmlTag struct {
	xmlElement // an end tag has no attributes
	isEnd      bool
	path       []string // names the open elements, this one last
	text       []byte   // since the previous tag
}

func (t *xmlTag) opens(names ...string) bool { return !t.isEnd && t.pathEndsWith(names) }

func (t *xmlTag) closes(names ...string) bool { return t.isEnd && t.pathEndsWith(names) }

func (t *xmlTag) pathEndsWith(names []string) bool {
	return slices.Equal(t.path[max(len(t.path)-len(names), 0):], names)
}

func newXMLDecoder(text string) *xml.Decoder {
	d := xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever it declares.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	d.Entity = xml.HTMLEntity
	return d
}

// xmlTags streams a document, and keeps line at the place that it has reached. A tag holds until the next.
func (b *builder) xmlTags(text string, line *int) iter.Seq[*xmlTag] {
	return func(yield func(*xmlTag) bool) {
		d := newXMLDecoder(text)
		var t xmlTag
		for b.err == nil {
			err := t.next(d)
			*line, _ = d.InputPos()
			if err != nil && !errors.Is(err, io.EOF) {
				b.fail(err)
			}
			if err != nil || !yield(&t) {
				return
			}
		}
	}
}

// next returns io.EOF at the end of a whole document.
func (t *xmlTag) next(d *xml.Decoder) error {
	if t.isEnd {
		t.path = t.path[:len(t.path)-1]
	}
	t.text = t.text[:0]
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			if len(t.path) == 0 {
				return err
			}
			err = errors.New("the file ends inside " + badinput.Quote(t.path[len(t.path)-1]))
		}
		if err != nil {
			return badinput.Errorf("%w; mend the XML, or fetch the file again", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			t.text = append(t.text, token...)
		case xml.StartElement:
			t.xmlElement = xmlElement(token)
			t.isEnd = false
			t.path = append(t.path, token.Name.Local)
			if len(t.path) > maxNesting {
				return tooDeep()
			}
			return nil
		case xml.EndElement:
			t.Attr = nil
			t.isEnd = true
			if !t.closes(token.Name.Local) {
				return badinput.Errorf("the end tag %s matches no open element; mend the XML",
					badinput.Quote(token.Name.Local))
			}
			return nil
		}
	}
}

// refuseManyNodeTags counts far faster than XML is parsed. It leaves alone a text in which a tag may be no tag.
func (b *builder) refuseManyNodeTags(text string) {
	if strings.Count(text, "<node ") <= graph.MaxNodes {
		return
	}
	fromFirstNode := text[strings.Index(text, "<node "):]
	if !containsAny(fromFirstNode, "-->", "]]>") {
		b.fail(graph.TooManyNodes())
	}
}

// An openElement is a node or an edge whose end tag is still to come.
type openElement struct {
	xmlElement
	attrs []attr
}

// openElements is a stack, as a node may hold a whole graph. It reuses the memory of closed ones.
type openElements []openElement

// push starts an element's attributes with the defaults, and with any that its tag has.
func (o *openElements) push(b *builder, tag xmlElement, defaults []attr) {
	*o = slices.Grow(*o, 1)[:len(*o)+1]
	element := o.top()
	element.xmlElement = tag
	element.attrs = append(element.attrs[:0], defaults...)
	for _, a := range tag.Attr {
		name := a.Name.Local
		if name != "id" && name != "source" && name != "target" {
			element.attrs = append(element.attrs, b.attr(name, a.Value))
		}
	}
}

func (o *openElements) top() *openElement { return &(*o)[len(*o)-1] }

func (o *openElements) pop() *openElement {
	element := o.top()
	*o = (*o)[:len(*o)-1]
	return element
}
