package format

import (
	"encoding/json"
	"maps"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// This file reads a matrix in JSON: a map of maps, or a square list of lists.

// readMatrix takes the whole document, or else a member of it. It reports whether one was a matrix.
func (p *jsonParser) readMatrix(data json.RawMessage) bool {
	if p.readMapOfMaps(data, nil) || p.readSquare(data, nil, nil) {
		return true
	}
	var doc jsonObject
	_ = json.Unmarshal(data, &doc) // a list has no members
	var remarks, members []string
	for _, name := range doc.names() {
		if isJSONObject(doc[name]) || isJSONList(doc[name]) {
			members = append(members, name)
		} else {
			remarks = append(remarks, "("+jsonText(doc[name])+")") // as of "unit" or "metric"
		}
	}
	isOfOtherValues := func(name string) bool { return quantityOf([]string{name}).givesNoDelays() }
	others := lists.Filter(members, isOfOtherValues)
	for _, name := range append(slices.DeleteFunc(members, isOfOtherValues), others...) {
		captions := append(slices.Clone(remarks), name)
		if !p.readMapOfMaps(doc[name], captions) && !p.readSquare(doc[name], doc, captions) {
			continue
		}
		for _, other := range doc.names() {
			if other != name && looksLikeQuantity(other) {
				p.setAside(other, ofGraph)
			}
		}
		return true
	}
	return false
}

// readMapOfMaps takes an object in place of a cell for the values of a link, as NetworkX writes them.
func (p *jsonParser) readMapOfMaps(raw json.RawMessage, captions []string) bool {
	var rows map[string]jsonObject
	if json.Unmarshal(raw, &rows) != nil {
		return false
	}
	columns := jsonObject{}
	for _, from := range slices.Sorted(maps.Keys(rows)) {
		maps.Copy(columns, rows[from])
	}
	at := slices.IndexFunc(columns.names(), func(name string) bool { return rows[name] != nil })
	if at < 0 {
		return false
	}
	var m *matrix
	if !isJSONObject(columns[columns.names()[at]]) {
		m = newMatrix(p.builder, &shape{matrix: new(matrixShape)}, append(captions, p.fileName))
		defer m.noteCells()
	}
	for row := range jsonItems(p.builder, raw, "row") {
		p.node(row.key)
		for _, to := range rows[row.key].names() {
			var values jsonObject
			if cell := rows[row.key][to]; m != nil {
				m.addCell(row.key, to, jsonText(cell))
			} else if json.Unmarshal(cell, &values) == nil {
				p.link(row.key, to, unsaid, p.attrsOf(values)...)
			} else {
				p.failf("its values for %s are not an object, as the others are; write them in braces",
					badinput.Quote(to))
			}
		}
	}
	return true
}

// readSquare names the nodes after a list of as many beside it, if there is one.
func (p *jsonParser) readSquare(raw json.RawMessage, beside jsonObject, captions []string) bool {
	var cells [][]json.RawMessage
	if json.Unmarshal(raw, &cells) != nil || len(cells) == 0 {
		return false
	}
	rows := lists.Map(cells, func(row []json.RawMessage) []string { return lists.Map(row, jsonText) })
	if !(top{isMatrix: p.wantsMatrix()}).isBareMatrix(rows[0], rows[1:]) {
		return false
	}
	s := &shape{matrix: numberedMatrix(len(rows[0]))}
	for _, name := range beside.names() {
		var names []string
		if json.Unmarshal(beside[name], &names) == nil && len(names) == len(rows[0]) {
			s.matrix.columns = names
		}
	}
	m := newMatrix(p.builder, s, append(captions, p.fileName))
	for _, row := range rows {
		m.addRow(row)
	}
	m.finish()
	return true
}
