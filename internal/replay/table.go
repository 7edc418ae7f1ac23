package replay

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/textfile"
	"pgmsim/pgm"
)

// A row has the two cells of a message.
type row struct {
	*header
	time, bytes string
	cells       []string
}

// cell is empty for a column that the row lacks.
func (r row) cell(at int) string {
	if at < 0 || at >= len(r.cells) {
		return ""
	}
	return trimCell(r.cells[at])
}

func trimCell(cell string) string {
	const dosEnd = '\x1a'
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == dosEnd || r == '\ufeff' || r == '\u200b'
	})
}

func hasText(cell string) bool { return trimCell(cell) != "" }

// isComment wants a space after the #, since a spreadsheet writes #N/A or ### where it has no number.
func isComment(firstCell string) bool { return strings.HasPrefix(firstCell+" ", "# ") }

// eachRow passes on the rows that are not empty, and gives an error of take its line.
func (f *File) eachRow(in *bufio.Reader, take func(row) error) error {
	metered := &meter{in: textfile.Stream(in)} // only ASCII is looked at, so any code page will do
	text := bufio.NewReaderSize(metered, bufferBytes)
	h, err := f.findHeader(text)
	if err != nil {
		return err
	}
	where := func(line int) string { return fmt.Sprintf("%s:%d", f.name, h.line+line) }
	r := csvtext.NewReader(text, h.separator)
	line := 0
	for {
		metered.usedBytes = 0
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if quoting, ok := errors.AsType[*csv.ParseError](err); ok {
			return badinput.Errorf("%s: a quote is open or out of place; close it, or remove it",
				where(quoting.StartLine))
		}
		if err != nil {
			return unreadable(where(line+1), err)
		}
		line, _ = r.FieldPos(0)
		if err := h.pass(cells, take); err != nil {
			return badinput.Errorf("%s: %w", where(line), err)
		}
	}
}

func (h *header) pass(cells []string, take func(row) error) error {
	switch {
	case !slices.ContainsFunc(cells, hasText), isComment(cells[0]):
		return nil
	case len(cells) <= max(h.timeAt, h.bytesAt):
		return errors.New("the row lacks its time or its size; complete it, or remove it")
	case len(cells) > h.columns && slices.ContainsFunc(cells[h.columns:], hasText):
		return errors.New("the row has more cells than the header; write numbers with no comma in them")
	}
	return take(row{header: h, time: trimCell(cells[h.timeAt]), bytes: trimCell(cells[h.bytesAt]), cells: cells})
}

// findDecimalMark looks for the first number that shows whether 1,500 is more than 1.5.
func (f *File) findDecimalMark(in *bufio.Reader) error {
	usual := unknownMark
	err := f.eachRow(in, func(r row) error {
		if r.separator == ',' {
			usual = '.'
		}
		f.decimal = cmp.Or(decimalMarkOf(r.time), decimalMarkOf(r.bytes))
		if f.decimal != unknownMark {
			return errStop
		}
		return nil
	})
	f.decimal = cmp.Or(f.decimal, usual)
	if errors.Is(err, errStop) {
		return nil
	}
	return err
}

func (f *File) scanTable(in *bufio.Reader, take func(pgm.Message) error) (notes []string, err error) {
	c := tableClock()
	exported := exportScan{flows: map[string]bool{}}
	err = f.eachRow(in, func(r row) error {
		if r.export != nil {
			c.mostBack = captureClock().mostBack
			if r.bytes = exported.payloadOf(r); r.bytes == "" {
				return nil
			}
		}
		m, err := r.message(f.decimal, &c)
		if err != nil {
			return err
		}
		return take(m)
	})
	return append(c.notes(f.name), exported.notes(f.name)...), cmp.Or(err, c.check(f.name))
}

const mostMessageBytes = 64 << 20

func (r row) message(decimal byte, c *clock) (pgm.Message, error) {
	time, err := parseNumber(r.time, decimal)
	if err != nil && r.export != nil {
		return pgm.Message{}, fmt.Errorf("the time %s is not in seconds; %s", badinput.Quote(r.time), secondsRemedy)
	}
	if err != nil {
		return pgm.Message{}, fmt.Errorf("the time %w", err)
	}
	ns, ok := time.times(r.nsPerUnit)
	if !ok {
		return pgm.Message{}, fmt.Errorf("the time %s is too large; check the unit in the header",
			badinput.Quote(r.time))
	}
	size, err := parseNumber(r.bytes, decimal)
	if err != nil {
		return pgm.Message{}, fmt.Errorf("the size %w", err)
	}
	if size.fraction != 0 || size.whole < 1 || size.whole > mostMessageBytes {
		return pgm.Message{}, fmt.Errorf("the size %s is not a whole number from 1 byte to 64 MiB; "+
			"correct it, or remove the row", badinput.Quote(r.bytes))
	}
	at, err := c.at(ns)
	return pgm.Message{At: at, Bytes: int(size.whole)}, err
}
