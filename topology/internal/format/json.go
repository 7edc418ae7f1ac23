package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

type jsonObject map[string]json.RawMessage

// nodeLink is NetworkX's node-link document.
type nodeLink struct {
	Directed            bool
	Graph               json.RawMessage
	Nodes, Links, Edges json.RawMessage
}

func parseJSON(b *builder, text string) error {
	data, err := strictJSON(text)
	if err != nil {
		return err
	}
	var doc nodeLink
	if err := json.Unmarshal(data, &doc); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			b.line = 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		}
		return badinput.Errorf("%w; write NetworkX node-link JSON, with lists of nodes and of links", err)
	}
	if doc.Links == nil {
		doc.Links = doc.Edges
	}
	old := jsonGraphAttrs(b, doc.Graph)
	b.mustDeclare = true
	var attrs []attr
	err = eachObject(doc.Nodes, "node", func(n jsonObject) error {
		attrs = jsonAttrs(b, n, attrs)
		var pos []json.RawMessage
		if json.Unmarshal(n["pos"], &pos) == nil && len(pos) == 2 {
			attrs = slices.Insert(attrs, 0, position(jsonText(pos[0]), jsonText(pos[1]))...)
		}
		for _, key := range []string{"id", "name"} {
			if id, ok := n[key]; ok {
				return b.node(jsonText(id), attrs...)
			}
		}
		return b.node(strconv.Itoa(len(b.Nodes)), attrs...)
	})
	if err != nil {
		return err
	}
	byPosition := endsArePositions(b, doc.Links, old)
	b.secondsIfSmall = byPosition
	return eachObject(doc.Links, "link", func(l jsonObject) error {
		from := jsonText(l["source"])
		to := jsonText(l["target"])
		if byPosition {
			from = idAt(b, l["source"])
			to = idAt(b, l["target"])
		}
		attrs = jsonAttrs(b, l, attrs)
		return b.link(from, to, doc.Directed, attrs...)
	})
}

// strictJSON checks the nesting, and turns the NaN that Python writes into null.
func strictJSON(text string) ([]byte, error) {
	data := make([]byte, 0, len(text))
	var depth, copied int
	quoted := false
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
			if depth > maxNesting {
				return nil, tooDeep()
			}
		case c == '}' || c == ']':
			depth--
		case c == 'N' || c == 'I' || c == '-':
			for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
				if strings.HasPrefix(text[i:], word) {
					data = append(append(data, text[copied:i]...), "null"...)
					copied = i + len(word)
					i = copied - 1
					break
				}
			}
		}
	}
	return append(data, text[copied:]...), nil
}

// jsonGraphAttrs reports whether they come as a list of pairs, as in NetworkX 1.
func jsonGraphAttrs(b *builder, raw json.RawMessage) (old bool) {
	var object jsonObject
	var pairs [][2]json.RawMessage
	if json.Unmarshal(raw, &object) == nil {
		for name, value := range object {
			b.graphAttr(name, jsonText(value))
		}
	} else if json.Unmarshal(raw, &pairs) == nil {
		old = true
		for _, pair := range pairs {
			b.graphAttr(jsonText(pair[0]), jsonText(pair[1]))
		}
	}
	return old
}

// endsArePositions tells NetworkX 1, whose links point into the list of nodes, from later versions.
func endsArePositions(b *builder, links json.RawMessage, old bool) bool {
	if !old && idsAreTheirPositions(b) {
		return false
	}
	allIDs := true
	err := eachObject(links, "link", func(l jsonObject) error {
		for _, end := range []json.RawMessage{l["source"], l["target"]} {
			if idAt(b, end) == "" {
				return errors.ErrUnsupported
			}
			_, found := b.Find(string(end))
			allIDs = allIDs && found
		}
		return nil
	})
	return err == nil && (old || !allIDs)
}

func idsAreTheirPositions(b *builder) bool {
	for v, n := range b.Nodes {
		if n.ID != strconv.Itoa(v) {
			return false
		}
	}
	return true
}

func idAt(b *builder, position json.RawMessage) string {
	if v, err := strconv.Atoi(string(position)); err == nil && v >= 0 && v < len(b.Nodes) {
		return b.Nodes[v].ID
	}
	return ""
}

func eachObject(list json.RawMessage, what string, visit func(jsonObject) error) error {
	d := json.NewDecoder(bytes.NewReader(list))
	token, _ := d.Token()
	if token != json.Delim('[') {
		return badinput.Errorf("there is no list of %ss; "+
			"write NetworkX node-link JSON, with \"nodes\" and with \"links\" or \"edges\"", what)
	}
	object := jsonObject{}
	for i := 1; d.More(); i++ {
		clear(object)
		if err := d.Decode(&object); err != nil {
			return badinput.Errorf("%s %d is not an object; write it in braces, with named values", what, i)
		}
		if err := visit(object); err != nil {
			return badinput.Errorf("%s %d: %w", what, i, err)
		}
	}
	return nil
}

// jsonAttrs goes by name, backwards, so that of "label" and "name" the label always wins.
func jsonAttrs(b *builder, object jsonObject, attrs []attr) []attr {
	attrs = attrs[:0]
	names := slices.AppendSeq(make([]string, 0, 16), maps.Keys(object))
	slices.Sort(names)
	for _, name := range slices.Backward(names) {
		a := b.attr(name, "")
		if a.role > toNode {
			a.value = jsonText(object[name])
			attrs = append(attrs, a)
		}
	}
	return attrs
}

// jsonText returns a string's content, or any other value as it is written.
func jsonText(raw json.RawMessage) string {
	switch {
	case len(raw) == 0 || string(raw) == "null":
		return ""
	case raw[0] == '[': // a tuple as an id
		return strings.Join(strings.Fields(string(raw)), "")
	case raw[0] != '"':
		return string(raw)
	case bytes.IndexByte(raw, '\\') < 0:
		return string(raw[1 : len(raw)-1])
	}
	var text string
	_ = json.Unmarshal(raw, &text) // the whole document has been checked
	return text
}
