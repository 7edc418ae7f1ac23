package format

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

// mostColumns is the width of a sheet in Excel.
const mostColumns = 16384

// A sheetRow holds its cells as a CSV file would, with the units that their formats show.
type sheetRow struct {
	number       int
	cells        []string
	uncalculated []int // the columns of formulas that have no result
}

// A sheetCell is a cell as the file has it.
type sheetCell struct {
	column      int
	kind, style string
	text        []byte
	hasFormula  bool
}

type cellPlace struct{ row, column int }

// A mergedCell stands for the cells below it too.
type mergedCell struct {
	text    string
	lastRow int
}

type sheetParser struct {
	book  *workbook
	visit func(*sheetRow) error
	row   sheetRow
	cell  sheetCell

	lastMergedRow map[cellPlace]int  // by the first cell of a range
	merged        map[int]mergedCell // by column
}

// eachRow visits the rows that hold something. A row is valid until the next.
func (w *workbook) eachRow(text string, visit func(*sheetRow) error) error {
	p := &sheetParser{book: w, visit: visit, lastMergedRow: mergedRanges(text), merged: map[int]mergedCell{}}
	return walkXML(new(int), text, p)
}

// mergedRanges looks ahead, as a sheet lists them after its cells.
func mergedRanges(text string) map[cellPlace]int {
	tail := text[strings.LastIndex(text, "sheetData")+1:]
	if !strings.Contains(tail, "mergeCell") {
		return nil
	}
	lastRow := map[cellPlace]int{}
	pattern := regexp.MustCompile(`mergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)`)
	for _, match := range pattern.FindAllStringSubmatch(tail, -1) {
		lastRow[placeOf(match[1])] = placeOf(match[2]).row
	}
	return lastRow
}

// placeOf reads a reference such as C7. Columns count from 0.
func placeOf(reference string) cellPlace {
	const letters = 'Z' - 'A' + 1
	column := 0
	for reference != "" && reference[0] >= 'A' && reference[0] <= 'Z' && column <= mostColumns {
		column = column*letters + int(reference[0]-'A') + 1
		reference = reference[1:]
	}
	row, _ := strconv.Atoi(reference)
	return cellPlace{row: row, column: column - 1}
}

func (p *sheetParser) start(path []string, e xml.StartElement) error {
	switch {
	case endsWith(path, "sheetData", "row"):
		number, err := strconv.Atoi(xmlAttr(e, "r"))
		if err != nil {
			number = p.row.number + 1
		}
		p.row = sheetRow{number: number, cells: p.row.cells[:0]}
		p.cell.column = -1
	case endsWith(path, "row", "c"):
		column := placeOf(xmlAttr(e, "r")).column
		if column < 0 {
			column = p.cell.column + 1
		}
		if column >= mostColumns {
			return badinput.Errorf("a cell lies beyond the limit of %d columns; save the workbook again", mostColumns)
		}
		p.cell = sheetCell{column: column, kind: xmlAttr(e, "t"), style: xmlAttr(e, "s"), text: p.cell.text[:0]}
	}
	return nil
}

func (p *sheetParser) end(path []string, text []byte) error {
	switch {
	case endsWith(path, "c", "v"), isTextRun(path):
		p.cell.text = append(p.cell.text, text...)
	case endsWith(path, "c", "f"):
		p.cell.hasFormula = true
	case endsWith(path, "row", "c"):
		return p.endCell()
	case endsWith(path, "sheetData", "row"):
		return p.endRow()
	}
	return nil
}

func (p *sheetParser) endCell() error {
	text, err := p.cellText()
	if err != nil {
		return err
	}
	saved := string(p.cell.text)
	isPlaceholder := saved == "" && p.cell.kind != "str" || saved == "0" && p.book.wantsRecalculation
	if p.cell.hasFormula && isPlaceholder {
		p.row.uncalculated = append(p.row.uncalculated, p.cell.column)
		text = "0"
	}
	if lastRow, ok := p.lastMergedRow[cellPlace{row: p.row.number, column: p.cell.column}]; ok {
		p.merged[p.cell.column] = mergedCell{text: text, lastRow: lastRow}
	}
	return p.put(p.cell.column, text)
}

func (p *sheetParser) put(column int, text string) error {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	gap := max(column+1-len(p.row.cells), 0)
	p.row.cells = append(p.row.cells, make([]string, gap)...)
	p.row.cells[column] = text
	return p.book.spend(uint64(gap + len(text)))
}

func (p *sheetParser) cellText() (string, error) {
	text := string(p.cell.text)
	switch p.cell.kind {
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(text))
		if text == "" {
			return "", nil
		}
		if err != nil || index < 0 || index >= len(p.book.strings) {
			return "", damaged(badinput.Errorf("row %d refers to a text that it does not hold", p.row.number))
		}
		return p.book.strings[index], nil
	case "b":
		return strconv.FormatBool(isTrue(text)), nil
	case "", "n":
		var format numberFormat
		style, _ := strconv.Atoi(p.cell.style)
		if style >= 0 && style < len(p.book.styles) {
			format = p.book.styles[style]
		}
		return format.show(text), nil
	}
	return text, nil
}

func (p *sheetParser) endRow() error {
	if len(p.row.cells) == 0 {
		return nil
	}
	for column, cell := range p.merged {
		if cell.lastRow < p.row.number || cell.text == "" {
			delete(p.merged, column)
			continue
		}
		if err := p.put(column, cell.text); err != nil {
			return err
		}
	}
	return p.visit(&p.row)
}
