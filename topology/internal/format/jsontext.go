package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"iter"
	"maps"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// This file holds what the JSON reader needs of JSON itself.

type jsonObject map[string]json.RawMessage

func isJSONObject(raw json.RawMessage) bool { return len(raw) > 0 && raw[0] == '{' }

func isJSONList(raw json.RawMessage) bool { return len(raw) > 0 && raw[0] == '[' }

// strictJSON checks the nesting and the count of nodes before anything is decoded.
// It turns the NaN and Infinity that Python writes into null and a string.
func strictJSON(text string) ([]byte, error) {
	const nodesDepth = 2
	data := make([]byte, 0, len(text))
	var depth, copied, nodeCommas int
	inNodes := false
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			if depth < nodesDepth {
				inNodes = strings.HasPrefix(text[i:], `"nodes"`)
			}
			i = indexUnescaped(text, i+1, '"')
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case ',':
			if inNodes && depth == nodesDepth {
				nodeCommas++
			}
		case 'N', 'I', '-':
			size, strict := pythonConstant(text[i:])
			if size > 0 {
				data = append(data, text[copied:i]...)
				data = append(data, strict...)
				copied = i + size
				i = copied - 1
			}
		}
		if depth > maxNesting {
			return nil, tooDeep()
		}
		if nodeCommas == graph.MaxNodes {
			return nil, graph.TooManyNodes()
		}
	}
	return append(data, text[copied:]...), nil
}

func pythonConstant(text string) (size int, strict string) {
	switch {
	case strings.HasPrefix(text, "NaN"):
		return len("NaN"), "null"
	case strings.HasPrefix(text, "-Infinity"):
		return len("-Infinity"), "null"
	case strings.HasPrefix(text, "Infinity"):
		return len("Infinity"), `"inf"`
	}
	return 0, ""
}

// joinJSONLines makes one list of a text that has an object on each line.
func joinJSONLines(data []byte) []byte {
	first, rest, _ := bytes.Cut(bytes.TrimSpace(data), []byte("\n"))
	if !bytes.HasPrefix(bytes.TrimSpace(rest), []byte("{")) || !json.Valid(first) {
		return data
	}
	list := []byte("[")
	separator := ""
	for line := range bytes.Lines(data) {
		if len(bytes.TrimSpace(line)) > 0 {
			list = append(list, separator...)
			separator = ","
		}
		list = append(list, line...)
	}
	return append(list, ']')
}

// decodeJSON returns the members of a document by their names in lower case. A list is taken for its links.
func decodeJSON(b *builder, data []byte) jsonObject {
	var members jsonObject
	var list json.RawMessage
	var err error
	if isJSONList(bytes.TrimSpace(data)) {
		err = json.Unmarshal(data, &list)
		members = jsonObject{"links": list}
	} else {
		err = json.Unmarshal(data, &members)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		b.line = 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
	}
	if err != nil {
		b.failf("%w; write NetworkX node-link JSON, with lists of nodes and of links", err)
		return nil
	}
	doc := jsonObject{}
	for _, name := range members.names() {
		doc[strings.ToLower(name)] = members[name]
	}
	return doc
}

func (o jsonObject) names() []string {
	names := slices.AppendSeq(make([]string, 0, len(o)), maps.Keys(o))
	slices.Sort(names)
	return names
}

// flatten lifts the members of inner objects. Those of "rtt" become "rtt.avg"
// and so on, but those of a mere wrapper such as "opts" keep their names.
func (o jsonObject) flatten() {
	const levels = 2
	for range levels {
		if !o.hasInnerObject() {
			return
		}
		for _, name := range o.names() {
			var inner jsonObject
			if !isJSONObject(o[name]) || json.Unmarshal(o[name], &inner) != nil {
				continue
			}
			delete(o, name)
			isWrapper := isWordOf(name, "opts", "options", "data", "attributes", "attrs", "properties", "params",
				"metadata", "metrics")
			for key, value := range inner {
				if !isWrapper || o[key] != nil {
					key = name + "." + key
				}
				o[key] = value
			}
		}
	}
}

func (o jsonObject) hasInnerObject() bool {
	for _, value := range o {
		if isJSONObject(value) {
			return true
		}
	}
	return false
}

// A jsonItem is an element of a list, or a member of an object. Exactly one of object and raw is set.
type jsonItem struct {
	key    string // in an object
	object jsonObject
	raw    json.RawMessage
}

// jsonItems streams a list or an object, and tells an error which item it is in. An item holds until the next.
func jsonItems(b *builder, list json.RawMessage, what string) iter.Seq[jsonItem] {
	if !isJSONList(list) && !isJSONObject(list) {
		b.failf("the %ss are not a list; write NetworkX node-link JSON, "+
			`with "nodes" and with "links" or "edges"`, what)
	}
	return func(yield func(jsonItem) bool) {
		// The whole document has been checked, so decoding cannot fail.
		d := json.NewDecoder(bytes.NewReader(list))
		_, _ = d.Token()
		object := jsonObject{}
		wanted := true
		for count := 1; wanted && b.err == nil && d.More(); count++ {
			var item jsonItem
			if isJSONObject(list) {
				token, _ := d.Token()
				item.key, _ = token.(string)
			}
			next := bytes.TrimLeft(list[d.InputOffset():], " \t\n,:")
			if isJSONObject(next) {
				clear(object)
				_ = d.Decode(&object)
				object.flatten()
				item.object = object
			} else {
				var raw json.RawMessage
				_ = d.Decode(&raw)
				item.raw = raw
			}
			wanted = yield(item)
			if b.err != nil {
				b.err = badinput.Errorf("%s %d: %w", what, count, b.err)
			}
		}
	}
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
