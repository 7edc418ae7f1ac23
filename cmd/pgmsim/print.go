package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"

	"github.com/spf13/cobra"
)

// A checkedWriter remembers a failed write, so that printing needs no checks.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(data []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(data)
	}
	return n, w.err
}

// say writes a line to stderr, unless it is empty.
func say(cmd *cobra.Command, text string) {
	if text != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "pgmsim:", prose.OneLine(text))
	}
}

// printJSON takes only finite numbers, so it can fail only in writing, which execute reports.
func printJSON[T any](w io.Writer, doc T) {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(doc)
}

// printFacts prints names and their values, two texts to a line.
func printFacts(w io.Writer, indent string, facts ...[2]string) {
	t := table.Table{Columns: []table.Column{{IsText: true}, {IsText: true}}}
	for _, fact := range facts {
		t.Add(table.Texts(indent+fact[0], fact[1])...)
	}
	fmt.Fprint(w, t.Text(table.AnyWidth))
}

// printTable prints a table after an empty line.
func printTable(w io.Writer, t table.Table) { fmt.Fprint(w, "\n", t.Text(table.AnyWidth)) }

// heads makes the columns of a table that is only for readers. The first so many are of text.
func heads(texts int, heads ...string) []table.Column {
	columns := make([]table.Column, len(heads))
	for i, head := range heads {
		columns[i] = table.Column{Head: head, IsText: i < texts}
	}
	return columns
}

// number is a cell for a figure that may be absent.
func number(format string, x *float64) table.Cell {
	return table.Number(format, *cmp.Or(x, new(math.NaN())))
}
