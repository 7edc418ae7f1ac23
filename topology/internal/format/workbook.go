package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
)

// Workbooks are read with the standard library alone. excelize, the well-kept
// library, would add several milliseconds to every start of the program.

func isZip(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

func refuseTextAsWorkbook(b *builder, _ string) {
	b.failf("this is text, not an xlsx workbook; leave out topology.format (--input-format)")
}

func parseWorkbook(b *builder, content []byte, sheetName string) {
	if b.givenFormat != "" && b.givenFormat != "xlsx" && !b.wantsMatrix() {
		b.failf("this is a workbook or a zip archive, not %s; "+
			"leave out topology.format (--input-format)", b.givenFormat)
	}
	b.Format = "xlsx"
	w := workbook{builder: b, parts: map[string]*zip.File{}, room: MaxBytes}
	w.open(content)
	found := w.chooseSheet(sheetName)
	if b.err == nil {
		w.readSheet(found)
		w.blame(found.sheet)
	}
}

// blame names the sheet in the error, if there is one.
func (w *workbook) blame(s sheet) {
	if w.err != nil {
		w.err = badinput.Errorf("sheet %s: %w", badinput.Quote(s.name), w.err)
	}
}

// A sheetPreview is a sheet and what its first rows show.
type sheetPreview struct {
	sheet
	text       string
	shape      *shape
	names      []string // of the sheet and the file
	rowNumbers []int    // of the first rows that hold something
}

func (c *sheetPreview) headerRow() int { return c.rowNumbers[c.shape.start] }

// A fitness orders the sheets that could hold the network.
type fitness int

const (
	unfit fitness = iota
	matrixOfOtherValues
	withoutHeader
	withoutDelays
	withDelays
)

func (c *sheetPreview) fitness() fitness {
	switch {
	case c.shape == nil:
		return unfit
	case c.shape.matrix != nil && quantityOf(c.shape.captions(c.names)).givesNoDelays():
		return matrixOfOtherValues
	case c.shape.matrix != nil, c.shape.isNamed && column(c.shape.fields, delay) >= 0:
		return withDelays
	case c.shape.isNamed:
		return withoutDelays
	}
	return withoutHeader
}

func (w *workbook) inspect(s sheet) *sheetPreview {
	c := &sheetPreview{sheet: s, text: w.part(s.path), names: []string{s.name, w.fileName}}
	if w.err != nil {
		return c
	}
	t := top{separator: noSeparator, isMatrix: w.wantsMatrix()}
	for row := range w.sheetRows(c.text) {
		t.rows = append(t.rows, newTopRow(row.cells, isCommentRow(row.cells)))
		c.rowNumbers = append(c.rowNumbers, row.number)
		if len(t.rows) == topRows {
			break
		}
	}
	w.blame(s)
	c.shape = cmp.Or(t.markedShape(), t.assumedShape())
	return c
}

// isCommentRow wants a lone cell, as a sheet cannot quote an id that starts with #.
func isCommentRow(cells []string) bool { return len(cells) == 1 && strings.HasPrefix(cells[0], "#") }

// chooseSheet takes the named sheet, or else the first of the fittest, and a hidden one last.
func (w *workbook) chooseSheet(name string) (best *sheetPreview) {
	if name != "" {
		return w.namedSheet(name)
	}
	var filled []string
	for _, hidden := range []bool{false, true} {
		for _, s := range w.sheets {
			if s.hidden != hidden {
				continue
			}
			c := w.inspect(s)
			if c.rowNumbers == nil {
				continue
			}
			filled = append(filled, s.name)
			if best == nil || c.fitness() > best.fitness() {
				best = c
			}
		}
	}
	switch {
	case best == nil:
		w.failf("the workbook is empty; a topology needs a header such as from, to, delay_ms, loss")
	case best.shape == nil:
		w.fail(noTableInSheets(filled))
	default:
		others := slices.DeleteFunc(filled, func(name string) bool { return name == best.name })
		if len(others) > 0 {
			w.note("the sheet %s is read, and not %s (topology.sheet or --sheet changes that)",
				badinput.Quote(best.name), quotedList(others, mostNamesShown))
		}
	}
	return best
}

func noTableInSheets(names []string) error {
	return badinput.Errorf("no header that names both ends of a link, and no matrix, in %s; "+
		"start a sheet with the columns from, to, delay_ms, loss", quotedList(names, mostNamesShown))
}

func (w *workbook) namedSheet(name string) *sheetPreview {
	isNamed := func(s sheet) bool { return strings.EqualFold(strings.TrimSpace(s.name), strings.TrimSpace(name)) }
	s, ok := lists.Find(w.sheets, isNamed)
	if !ok {
		w.failf("there is no sheet %s; set topology.sheet (--sheet) to one of %s", badinput.Quote(name),
			quotedList(lists.Map(w.sheets, func(s sheet) string { return s.name }), mostNamesShown))
		return nil
	}
	c := w.inspect(s)
	if c.shape == nil {
		w.fail(noTableInSheets([]string{s.name}))
	}
	return c
}

func (w *workbook) readSheet(c *sheetPreview) {
	w.line = c.headerRow()
	t := newTable(w.builder, c.shape, c.names...)
	var rows, comments int
	w.hasBareScale = false
	for row := range w.sheetRows(c.text) {
		rows++
		if rows <= c.shape.firstRow {
			continue
		}
		w.line = row.number
		if isCommentRow(row.cells) {
			comments++
			continue
		}
		for _, column := range row.uncalculated {
			if t.uses(column) {
				w.failf("the formula in %s has no saved result; "+
					"open the workbook in a spreadsheet program, recalculate it and save it", w.cellName(column))
			}
		}
		t.addRow(row.cells)
	}
	if comments > 0 {
		w.note("skipped %s with # at the start, as comments", prose.Counted(comments, "row"))
	}
	if w.hasBareScale {
		w.note("warning: a cell's format shows it in thousands or millions, and it is read as shown")
	}
	t.finish()
}
