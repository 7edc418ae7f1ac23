package table

import "testing"

func TestATableWrapsItsHeadsAndThenSplitsBetweenColumns(t *testing.T) {
	table := Table{
		Columns: []Column{
			{Head: "method", IsText: true, Repeats: true}, {Head: "mean", Over: "ms"}, {Head: "the worst", Over: "ms"},
			{Head: "NAKs"}, {Head: "lost", Repeats: true},
		},
		Rows: []Row{
			{"local", Texts("none", "331.0", "1753", "11193", "0")},
			{"local", Texts("longpath", "9.5", "42", "7", "0")},
			{"ns2", Texts("none", "473.0", "3658", "23088", "2%")},
		},
	}
	table.Rows[0].Cells[1].After = " ± 12"
	for _, c := range []struct {
		widths []int
		fits   bool
		want   string
	}{
		{[]int{AnyWidth, 46}, true, `
            ──────── ms ─────────
  method          mean  the worst   NAKs  lost
local
  none      331.0 ± 12       1753  11193     0
  longpath    9.5              42      7     0
ns2
  none      473.0            3658  23088    2%
`},
		{[]int{45, 42}, true, `
            ────── ms ───────
                          the
  method          mean  worst   NAKs  lost
local
  none      331.0 ± 12   1753  11193     0
  longpath    9.5          42      7     0
ns2
  none      473.0        3658  23088    2%
`},
		{[]int{41, 39}, false, `
            ──────── ms ─────────
  method          mean  the worst  lost
local
  none      331.0 ± 12       1753     0
  longpath    9.5              42     0
ns2
  none      473.0            3658    2%

  method     NAKs  lost
local
  none      11193     0
  longpath      7     0
ns2
  none      23088    2%
`},
	} {
		for _, width := range c.widths {
			check(t, "\n"+table.Text(width), c.want)
			if table.Fits(width) != c.fits {
				t.Errorf("Fits(%d) is not %v", width, c.fits)
			}
		}
	}
}

func TestOnlyTextIsCutAndTheWidestFirst(t *testing.T) {
	table := Table{Columns: []Column{{IsText: true, Repeats: true}, {IsText: true, Repeats: true}, {}}}
	table.Add(Texts("abcdefghijkl", "mnopqrstuv", "12345678901234")...)
	for width, want := range map[int]string{
		40: "abcdefghijkl  mnopqrstuv  12345678901234\n",
		39: "abcdefghij…  mnopqrstuv  12345678901234\n",
		37: "abcdefgh…  mnopqrstuv  12345678901234\n",
		36: "abcdefgh…  mnopqrst…  12345678901234\n",
		10: "abcdefg…  mnopqrs…  12345678901234\n",
	} {
		check(t, table.Text(width), want)
	}
}

func TestWideLettersAndControlsKeepTheColumnsInLine(t *testing.T) {
	table := Table{Columns: []Column{{Head: "site", IsText: true}, {Head: "n"}}}
	table.Add(Texts("東京都", "1")...)
	table.Add(Texts("a\nb", "22")...)
	check(t, "\n"+table.Text(80), `
site     n
東京都   1
a b     22
`)
}

func TestALongHeadIsWrappedEvenWithRoom(t *testing.T) {
	table := Table{Columns: []Column{{Head: "fourteen wide."}, {Head: "fifteen columns"}}}
	table.Add(Texts("1", "2")...)
	check(t, "\n"+table.Text(80), `
                fifteen
fourteen wide.  columns
             1        2
`)
}

func TestASharedHeadWidensItsColumnsOrIsRuledOut(t *testing.T) {
	for over, want := range map[string]string{
		"ab":        "─ ab ─\n12  34\n",
		"abc":       "   abc\n12  34\n",
		"very wide": "very wide\n   12  34\n",
	} {
		table := Table{Columns: []Column{{Over: over}, {Over: over}}}
		table.Add(Texts("12", "34")...)
		check(t, table.Text(80), want)
	}
}

func TestAGroupsTitleTakesAboutTwoLinesAtMost(t *testing.T) {
	table := Table{Columns: []Column{{Repeats: true}}, Rows: []Row{{"one two three four five", Texts("1")}}}
	check(t, table.Text(8), "one two\nthree f…\n  1\n")
}
