package format

import (
	"iter"
	"regexp"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

// mostColumns is the width of a sheet in Excel.
const mostColumns = 16384

// letters name the columns.
const letters = 'Z' - 'A' + 1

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
	*workbook
	row  sheetRow
	cell sheetCell

	lastMergedRow map[cellPlace]int  // by the first cell of a range
	merged        map[int]mergedCell // by column
}

// sheetRows yields the rows that hold something. A row is valid until the next.
func (w *workbook) sheetRows(text string) iter.Seq[*sheetRow] {
	return func(yield func(*sheetRow) bool) {
		p := sheetParser{workbook: w, lastMergedRow: mergedRanges(text), merged: map[int]mergedCell{}}
		for t := range w.xmlTags(text, new(int)) {
			p.see(t)
			if !t.closes("sheetData", "row") || len(p.row.cells) == 0 {
				continue
			}
			p.putMergedCells()
			if w.err != nil || !yield(&p.row) {
				return
			}
		}
	}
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
	column := 0
	for reference != "" && reference[0] >= 'A' && reference[0] <= 'Z' && column <= mostColumns {
		column = column*letters + int(reference[0]-'A') + 1
		reference = reference[1:]
	}
	row, _ := strconv.Atoi(reference)
	return cellPlace{row: row, column: column - 1}
}

func (p *sheetParser) see(t *xmlTag) {
	switch {
	case t.opens("sheetData", "row"):
		number, err := strconv.Atoi(t.attr("r"))
		if err != nil {
			number = p.row.number + 1
		}
		p.row = sheetRow{number: number, cells: p.row.cells[:0]}
		p.cell.column = -1
	case t.opens("row", "c"):
		column := placeOf(t.attr("r")).column
		if column < 0 {
			column = p.cell.column + 1
		}
		if column >= mostColumns {
			p.failf("a cell lies beyond the limit of %d columns; save the workbook again", mostColumns)
		}
		p.cell = sheetCell{column: column, kind: t.attr("t"), style: t.attr("s"), text: p.cell.text[:0]}
	case t.closes("c", "v"), closesTextRun(t):
		p.cell.text = append(p.cell.text, t.text...)
	case t.closes("c", "f"):
		p.cell.hasFormula = true
	case t.closes("row", "c"):
		p.endCell()
	}
}

func (p *sheetParser) endCell() {
	text := p.cellText()
	saved := string(p.cell.text)
	isPlaceholder := saved == "" && p.cell.kind != "str" || saved == "0" && p.wantsRecalculation
	if p.cell.hasFormula && isPlaceholder {
		p.row.uncalculated = append(p.row.uncalculated, p.cell.column)
		text = "0"
	}
	if lastRow, ok := p.lastMergedRow[cellPlace{row: p.row.number, column: p.cell.column}]; ok {
		p.merged[p.cell.column] = mergedCell{text: text, lastRow: lastRow}
	}
	p.put(p.cell.column, text)
}

func (p *sheetParser) put(column int, text string) {
	if strings.TrimSpace(text) == "" {
		return
	}
	gap := max(column+1-len(p.row.cells), 0)
	p.row.cells = append(p.row.cells, make([]string, gap)...)
	p.row.cells[column] = text
	p.spend(uint64(gap + len(text)))
}

func (p *sheetParser) cellText() string {
	text := string(p.cell.text)
	switch p.cell.kind {
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(text))
		if text == "" {
			return ""
		}
		if err != nil || index < 0 || index >= len(p.strings) {
			p.fail(damaged(badinput.Errorf("row %d refers to a text that it does not hold", p.row.number)))
			return ""
		}
		return p.strings[index]
	case "b":
		return strconv.FormatBool(isTrue(text))
	case "", "n":
		var format numberFormat
		style, _ := strconv.Atoi(p.cell.style)
		if style >= 0 && style < len(p.styles) {
			format = p.styles[style]
		}
		p.hasBareScale = p.hasBareScale || format.scalings > 0 && format.unit == ""
		return format.show(text)
	}
	return unescape(text)
}

// unescape decodes the _x000D_ by which ECMA-376 (part 1, 22.9.2.19) writes a character that XML cannot hold.
func unescape(text string) string {
	const size = len("_x000D_")
	var plain strings.Builder
	for at := strings.Index(text, "_x"); at >= 0 && at+size <= len(text); at = strings.Index(text, "_x") {
		code, err := strconv.ParseUint(text[at+len("_x"):at+size-1], 16, 16)
		if err != nil || text[at+size-1] != '_' {
			plain.WriteString(text[:at+1])
			text = text[at+1:]
			continue
		}
		plain.WriteString(text[:at] + string(rune(code)))
		text = text[at+size:]
	}
	return plain.String() + text
}

func (p *sheetParser) putMergedCells() {
	for column, cell := range p.merged {
		if cell.lastRow < p.row.number || cell.text == "" {
			delete(p.merged, column)
		} else {
			p.put(column, cell.text)
		}
	}
}
