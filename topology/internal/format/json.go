package format

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	"pgmsim/internal/base/badinput"
)

// jsonParser reads NetworkX's node-link documents, and others that have a list of links.
type jsonParser struct {
	*builder
	way        direction
	byPosition bool // links point into the list of nodes, as in NetworkX 1
	attrs      []attr
}

func linkListNames() []string { return []string{"links", "edges", "connections", "adjacency"} }

func nodeListNames() []string { return []string{"nodes", "vertices", "hosts", "switches", "routers"} }

func parseJSON(b *builder, text string) error {
	data, err := strictJSON(text)
	if err != nil {
		return err
	}
	doc, err := decodeJSON(b, joinJSONLines(data))
	if err != nil {
		return err
	}
	p := jsonParser{builder: b, way: unsaid}
	doc, err = p.findNetwork(doc)
	if err != nil {
		return err
	}
	isOld := p.readGraphAttrs(doc["graph"])
	b.mustDeclare = doc["nodes"] != nil
	b.programHints.miniEdit = doc["application"] != nil && doc["switches"] != nil
	for _, name := range nodeListNames() {
		if doc[name] == nil {
			continue
		}
		if err := eachItem(doc[name], "node", p.addNode); err != nil {
			return err
		}
	}
	return p.readLinks(doc, isOld)
}

// findNetwork opens the wrappers that some writers put around the lists.
func (p *jsonParser) findNetwork(doc jsonObject) (jsonObject, error) {
	const mostWrappers = 2
	for range mostWrappers + 1 {
		if doc["directed"] != nil {
			p.way = directedIf(isTrue(jsonText(doc["directed"])))
		}
		for _, name := range doc.names() {
			if !isJSONList(doc[name]) && !isJSONObject(doc[name]) {
				p.graphAttr(name, jsonText(doc[name]))
			} else if p.attr(name, "").isQuantity() {
				p.setAside(name, ofGraph)
			}
		}
		if slices.ContainsFunc(linkListNames(), func(name string) bool { return doc[name] != nil }) {
			return doc, nil
		}
		wrappers := []string{"elements", "graph", "topology", "network"}
		at := slices.IndexFunc(wrappers, func(name string) bool { return isJSONObject(doc[name]) })
		if at < 0 {
			break
		}
		doc, _ = decodeJSON(p.builder, doc[wrappers[at]]) // the whole document has been checked
	}
	return nil, notRead("JSON with no list of links",
		`write NetworkX node-link JSON, with "nodes" and with "links" or "edges"`)
}

// readGraphAttrs reports whether they come as a list of pairs, as in NetworkX 1.
func (p *jsonParser) readGraphAttrs(raw json.RawMessage) (isOld bool) {
	var object jsonObject
	if json.Unmarshal(raw, &object) == nil {
		for _, name := range object.names() {
			p.graphAttr(name, jsonText(object[name]))
		}
		return false
	}
	var pairs [][2]json.RawMessage
	if json.Unmarshal(raw, &pairs) != nil {
		return false
	}
	for _, pair := range pairs {
		p.graphAttr(jsonText(pair[0]), jsonText(pair[1]))
	}
	return true
}

func (p *jsonParser) addNode(item jsonItem) error {
	n := item.object
	if n == nil {
		return p.node(cmp.Or(item.key, jsonText(item.raw)))
	}
	attrs := p.attrsOf(n)
	var pos []json.RawMessage
	if json.Unmarshal(n["pos"], &pos) == nil && len(pos) == 2 {
		attrs = slices.Insert(attrs, 0, position(jsonText(pos[0]), jsonText(pos[1]))...)
	}
	if item.key != "" {
		return p.node(item.key, attrs...)
	}
	for _, key := range []string{"id", "name", "key", "hostname"} {
		if id, ok := n[key]; ok {
			return p.node(jsonText(id), attrs...)
		}
	}
	return p.node(strconv.Itoa(len(p.Nodes)), attrs...)
}

// attrsOf goes by name, backwards, so that of "label" and "name" the label always wins.
func (p *jsonParser) attrsOf(object jsonObject) []attr {
	p.attrs = p.attrs[:0]
	for _, name := range slices.Backward(object.names()) {
		a := p.attr(name, "")
		if a.meaning != fromNode && a.meaning != toNode {
			a.value = jsonText(object[name])
			p.attrs = append(p.attrs, a)
		}
	}
	return p.attrs
}

func (p *jsonParser) readLinks(doc jsonObject, isOld bool) error {
	for _, name := range linkListNames() {
		list := doc[name]
		var err error
		switch {
		case list == nil, string(list) == "null":
		case name == "adjacency":
			err = p.readAdjacency(list)
		default:
			p.byPosition = p.mustDeclare && p.endsArePositions(list, isOld)
			err = eachItem(list, "link", p.addLink)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A jsonLink is an object that names its ends, or a list such as ["a", "b", {"delay": 5}].
type jsonLink struct {
	from, to json.RawMessage
	values   jsonObject
}

func (p *jsonParser) linkOf(item jsonItem) (jsonLink, error) {
	if item.object != nil {
		l := jsonLink{from: item.object["source"], to: item.object["target"], values: item.object}
		if l.from == nil || l.to == nil {
			l.from = p.endIn(item.object, fromNode)
			l.to = p.endIn(item.object, toNode)
		}
		if l.from == nil || l.to == nil {
			return l, badinput.Errorf(`it does not name both ends; give it a "source" and a "target"`)
		}
		return l, nil
	}
	var parts []json.RawMessage
	if json.Unmarshal(item.raw, &parts) != nil || len(parts) < 2 || len(parts) > 3 {
		return jsonLink{}, badinput.Errorf("it is not an object; write it in braces, with named values")
	}
	l := jsonLink{from: parts[0], to: parts[1]}
	if len(parts) == 3 && json.Unmarshal(parts[2], &l.values) != nil {
		l.values = jsonObject{"weight": parts[2]}
	}
	return l, nil
}

// endIn returns the member with the plainest name for that end.
func (p *jsonParser) endIn(object jsonObject, end meaning) json.RawMessage {
	var best field
	for _, name := range object.names() {
		f := p.attr(name, "").field
		if f.meaning == end && (best.meaning == ignored || f.rank < best.rank) {
			best = f
		}
	}
	if best.meaning == ignored {
		return nil
	}
	return object[best.name]
}

func (p *jsonParser) addLink(item jsonItem) error {
	l, err := p.linkOf(item)
	if err != nil {
		return err
	}
	if p.byPosition {
		return p.link(p.idAt(l.from), p.idAt(l.to), p.way, p.attrsOf(l.values)...)
	}
	return p.link(jsonText(l.from), jsonText(l.to), p.way, p.attrsOf(l.values)...)
}

// readAdjacency reads each node's list of neighbours. An undirected link is in the lists of both its ends.
func (p *jsonParser) readAdjacency(lists json.RawMessage) error {
	listed := len(p.Nodes)
	from := int32(-1)
	return eachItem(lists, "adjacency list", func(list jsonItem) error {
		from++
		if int(from) >= listed {
			return badinput.Errorf("there is no node for it; give one list for each node")
		}
		return eachItem(list.raw, "neighbour", func(item jsonItem) error {
			id := jsonText(item.object["id"])
			to, ok := p.Find(id)
			if ok && to < from && p.way == bothWays {
				return nil
			}
			return p.link(p.Nodes[from].ID, id, p.way, p.attrsOf(item.object)...)
		})
	})
}

// endsArePositions tells NetworkX 1, whose links point into the list of nodes, from later versions.
func (p *jsonParser) endsArePositions(links json.RawMessage, isOld bool) bool {
	if !isOld && p.idsAreTheirPositions() {
		return false
	}
	allIDs := true
	err := eachItem(links, "link", func(item jsonItem) error {
		l, _ := p.linkOf(item)
		for _, end := range []json.RawMessage{l.from, l.to} {
			if p.idAt(end) == "" {
				return errors.ErrUnsupported
			}
			_, found := p.Find(string(end))
			allIDs = allIDs && found
		}
		return nil
	})
	return err == nil && (isOld || !allIDs)
}

func (p *jsonParser) idsAreTheirPositions() bool {
	for v, n := range p.Nodes {
		if n.ID != strconv.Itoa(v) {
			return false
		}
	}
	return true
}

func (p *jsonParser) idAt(position json.RawMessage) string {
	v, err := strconv.Atoi(string(position))
	if err != nil || v < 0 || v >= len(p.Nodes) {
		return ""
	}
	return p.Nodes[v].ID
}
