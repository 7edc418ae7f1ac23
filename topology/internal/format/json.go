package format

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// jsonParser reads NetworkX's node-link documents, and others that have a list of links.
type jsonParser struct {
	*builder
	way   direction
	attrs []attr
}

func linkListNames() []string { return []string{"links", "edges", "connections", "adjacency"} }

func hasLinkList(doc jsonObject) bool {
	return slices.ContainsFunc(linkListNames(), func(name string) bool { return doc[name] != nil })
}

func nodeListNames() []string { return []string{"nodes", "vertices", "hosts", "switches", "routers"} }

func parseJSON(b *builder, text string) {
	data, err := strictJSON(text)
	if err != nil {
		b.fail(err)
		return
	}
	p := jsonParser{builder: b, way: unsaid}
	data = joinJSONLines(data)
	doc := decodeJSON(b, data)
	mayBeMatrix := !hasLinkList(doc) || head(data[:min(len(data), headBytes)]).matches(`^\s*\[\s*\[\s*[\dn]`)
	if b.err != nil || mayBeMatrix && p.readMatrix(data) {
		return
	}
	doc = p.findNetwork(doc)
	isOld := p.readGraphAttrs(doc["graph"])
	b.mustDeclare = doc["nodes"] != nil
	b.programHints.miniEdit = doc["application"] != nil && doc["switches"] != nil
	for _, name := range nodeListNames() {
		if doc[name] == nil {
			continue
		}
		for item := range jsonItems(b, doc[name], "node") {
			p.node(p.idOf(item), p.nodeAttrs(item.object)...)
		}
	}
	p.readLinks(doc, isOld)
}

// findNetwork opens the wrappers that some writers put around the lists.
func (p *jsonParser) findNetwork(doc jsonObject) jsonObject {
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
		if hasLinkList(doc) {
			return doc
		}
		wrappers := []string{"elements", "graph", "topology", "network"}
		at := slices.IndexFunc(wrappers, func(name string) bool { return isJSONObject(doc[name]) })
		if at < 0 {
			break
		}
		doc = decodeJSON(p.builder, doc[wrappers[at]])
	}
	p.fail(notRead("JSON with no list of links and no matrix",
		`write NetworkX node-link JSON, with "nodes" and with "links" or "edges"`))
	return nil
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

func (p *jsonParser) idOf(node jsonItem) string {
	if node.key != "" || node.object == nil {
		return cmp.Or(node.key, jsonText(node.raw))
	}
	for _, key := range []string{"id", "name", "key", "hostname"} {
		if id, ok := node.object[key]; ok {
			return jsonText(id)
		}
	}
	return strconv.Itoa(len(p.Nodes))
}

func (p *jsonParser) nodeAttrs(node jsonObject) []attr {
	attrs := p.attrsOf(node)
	var pos []json.RawMessage
	if node["pos"] != nil && json.Unmarshal(node["pos"], &pos) == nil && len(pos) == 2 {
		return slices.Insert(attrs, 0, position(jsonText(pos[0]), jsonText(pos[1]))...)
	}
	return attrs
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

func (p *jsonParser) readLinks(doc jsonObject, isOld bool) {
	for _, name := range linkListNames() {
		list := doc[name]
		switch {
		case list == nil, string(list) == "null":
		case name == "adjacency":
			p.readAdjacency(list)
		default:
			p.readLinkList(list, isOld)
		}
	}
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
		isRowOfMatrix := item.object["A"] != nil && item.object["B"] != nil && item.object["C"] != nil
		if l.from == nil || l.to == nil || isRowOfMatrix {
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

func (p *jsonParser) readLinkList(list json.RawMessage, isOld bool) {
	idOf := jsonText
	if p.mustDeclare && p.endsArePositions(list, isOld) {
		idOf = p.idAt
	}
	for item := range jsonItems(p.builder, list, "link") {
		l, err := p.linkOf(item)
		p.fail(err)
		p.link(idOf(l.from), idOf(l.to), p.way, p.attrsOf(l.values)...)
	}
}

// readAdjacency reads each node's list of neighbours. An undirected link is in the lists of both its ends.
func (p *jsonParser) readAdjacency(lists json.RawMessage) {
	listed := len(p.Nodes)
	from := int32(0)
	for list := range jsonItems(p.builder, lists, "adjacency list") {
		if int(from) >= listed {
			p.failf("there is no node for it; give one list for each node")
		}
		for item := range jsonItems(p.builder, list.raw, "neighbour") {
			id := jsonText(item.object["id"])
			to, ok := p.Find(id)
			isRepeat := ok && to < from && p.way == bothWays
			if !isRepeat {
				p.link(p.Nodes[from].ID, id, p.way, p.attrsOf(item.object)...)
			}
		}
		from++
	}
}

// endsArePositions tells NetworkX 1, whose links point into the list of nodes, from later versions.
func (p *jsonParser) endsArePositions(links json.RawMessage, isOld bool) bool {
	if !isOld && graph.CountsUp(p.Nodes) {
		return false
	}
	allIDs := true
	for item := range jsonItems(p.builder, links, "link") {
		l, _ := p.linkOf(item)
		for _, end := range []json.RawMessage{l.from, l.to} {
			if p.idAt(end) == "" {
				return false
			}
			_, found := p.Find(string(end))
			allIDs = allIDs && found
		}
	}
	return isOld || !allIDs
}

func (p *jsonParser) idAt(position json.RawMessage) string {
	v, err := strconv.Atoi(string(position))
	if err != nil || v < 0 || v >= len(p.Nodes) {
		return ""
	}
	return p.Nodes[v].ID
}
