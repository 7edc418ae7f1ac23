package format

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
)

// Workbooks are read with the standard library alone. excelize, the well-kept
// library, would add several milliseconds to every start of the program.

func isZip(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

func refuseTextAsWorkbook(*builder, string) error {
	return badinput.Errorf("this is text, not an xlsx workbook; leave out topology.format (--input-format)")
}

func parseWorkbook(b *builder, content []byte, sheetName string) error {
	if b.givenFormat != "" && b.givenFormat != "xlsx" && !b.wantsMatrix() {
		return badinput.Errorf("this is a workbook or a zip archive, not %s; "+
			"leave out topology.format (--input-format)", b.givenFormat)
	}
	b.Format = "xlsx"
	book, err := openWorkbook(content)
	if err != nil {
		return err
	}
	found, err := chooseSheet(b, book, sheetName)
	if err != nil {
		return err
	}
	if err := readSheet(b, book, found); err != nil {
		return badinput.Errorf("sheet %s: %w", badinput.Quote(found.name), err)
	}
	return nil
}

// A sheetPreview is a sheet and what its first rows show.
type sheetPreview struct {
	sheet
	text    string
	shape   *shape
	names   []string // of the sheet and the file
	isEmpty bool
}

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

var errTopIsRead = errors.New("the top of the sheet is read")

func inspect(book *workbook, s sheet, fileName string) (*sheetPreview, error) {
	text, err := book.part(s.path)
	if err != nil {
		return nil, err
	}
	c := &sheetPreview{sheet: s, text: text, names: []string{s.name, fileName}}
	t := top{separator: noSeparator}
	err = book.eachRow(text, func(row *sheetRow) error {
		t.rows = append(t.rows, newTopRow(row.cells, isCommentRow(row.cells)))
		if len(t.rows) == topRows {
			return errTopIsRead
		}
		return nil
	})
	if err != nil && !errors.Is(err, errTopIsRead) {
		return nil, badinput.Errorf("sheet %s: %w", badinput.Quote(s.name), err)
	}
	c.isEmpty = len(t.rows) == 0
	c.shape = t.markedShape()
	if c.shape == nil {
		c.shape = t.assumedShape()
	}
	return c, nil
}

// isCommentRow wants a lone cell, as a sheet cannot quote an id that starts with #.
func isCommentRow(cells []string) bool { return len(cells) == 1 && strings.HasPrefix(cells[0], "#") }

// chooseSheet takes the named sheet, or else the first of the fittest, and a hidden one last.
func chooseSheet(b *builder, book *workbook, name string) (*sheetPreview, error) {
	if name != "" {
		return namedSheet(b, book, name)
	}
	var best *sheetPreview
	var filled []string
	for _, hidden := range []bool{false, true} {
		for _, s := range book.sheets {
			if s.hidden != hidden {
				continue
			}
			c, err := inspect(book, s, b.fileName)
			if err != nil {
				return nil, err
			}
			if c.isEmpty {
				continue
			}
			filled = append(filled, s.name)
			if best == nil || c.fitness() > best.fitness() {
				best = c
			}
		}
	}
	if best == nil {
		return nil, badinput.Errorf("the workbook is empty; a topology needs a header such as from, to, delay_ms, loss")
	}
	if best.shape == nil {
		return nil, noTableInSheets(filled)
	}
	others := slices.DeleteFunc(filled, func(name string) bool { return name == best.name })
	if len(others) > 0 {
		b.note("the sheet %s is read, and not %s (topology.sheet or --sheet changes that)",
			badinput.Quote(best.name), quotedList(others, mostNamesShown))
	}
	return best, nil
}

func noTableInSheets(names []string) error {
	return badinput.Errorf("no header that names both ends of a link, and no matrix, in %s; "+
		"start a sheet with the columns from, to, delay_ms, loss", quotedList(names, mostNamesShown))
}

func namedSheet(b *builder, book *workbook, name string) (*sheetPreview, error) {
	var names []string
	for _, s := range book.sheets {
		names = append(names, s.name)
		if !strings.EqualFold(strings.TrimSpace(s.name), strings.TrimSpace(name)) {
			continue
		}
		c, err := inspect(book, s, b.fileName)
		if err == nil && c.shape == nil {
			err = noTableInSheets([]string{s.name})
		}
		return c, err
	}
	return nil, badinput.Errorf("there is no sheet %s; set topology.sheet (--sheet) to one of %s",
		badinput.Quote(name), quotedList(names, mostNamesShown))
}

func readSheet(b *builder, book *workbook, c *sheetPreview) error {
	t, err := newTable(b, c.shape, c.names...)
	if err != nil {
		return err
	}
	var rows, comments int
	err = book.eachRow(c.text, func(row *sheetRow) error {
		rows++
		if rows <= c.shape.firstRow {
			return nil
		}
		b.line = row.number
		if isCommentRow(row.cells) {
			comments++
			return nil
		}
		for _, column := range row.uncalculated {
			if t.uses(column) {
				return badinput.Errorf("the formula in column %d has no saved result; "+
					"open the workbook in a spreadsheet program, recalculate it and save it", column+1)
			}
		}
		return t.addRow(row.cells)
	})
	if err != nil {
		return err
	}
	if comments > 0 {
		b.note("skipped %s with # at the start, as comments", counted(comments, "row"))
	}
	return t.finish()
}
