package results

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
)

// TextOptions say how to print results for a terminal.
type TextOptions struct {
	Width   int  // in columns; 80 if 0
	Details bool // adds the other tables, and each cause of loss with its cure
}

// A screen gathers paragraphs and tables, with an empty line between them.
type screen struct {
	width  int
	blocks []string
}

// widestProse keeps a line easy to read on a wide terminal.
const widestProse = 100

func newScreen(o TextOptions) *screen {
	const usualWidth, leastWidth = 80, 40
	return &screen{width: max(cmp.Or(o.Width, usualWidth), leastWidth)}
}

func (w *screen) String() string { return strings.Join(w.blocks, "\n") }

// lines wraps a text, and indents the lines after its first some more.
func (w *screen) lines(text, indent, hanging string) string {
	const longestText = 2000
	var lines strings.Builder
	width := min(w.width, widestProse) - len(indent+hanging)
	for i, line := range prose.Wrap(prose.Shorten(text, longestText), width) {
		if i == 1 {
			indent += hanging
		}
		lines.WriteString(indent + line + "\n")
	}
	return lines.String()
}

func (w *screen) add(block string) {
	if block != "" {
		w.blocks = append(w.blocks, block)
	}
}

// say starts each text on a new line, in one block.
func (w *screen) say(texts ...string) {
	block := ""
	for _, text := range texts {
		block += w.lines(text, "", "")
	}
	w.add(block)
}

// legend joins entries only where they fit on one line.
func (w *screen) legend(entries []string) {
	var lines []string
	for _, entry := range entries {
		last := len(lines) - 1
		if last >= 0 && prose.Width(lines[last]+" "+entry) <= min(w.width, widestProse) {
			lines[last] += " " + entry
		} else {
			lines = append(lines, entry)
		}
	}
	w.say(lines...)
}

func (w *screen) list(heading string, items []string) string {
	block := w.lines(heading, "", "")
	for _, item := range items {
		block += w.lines(item, "  ", "  ")
	}
	return block
}

// String is Text with the zero options.
func (s *Summary) String() string { return s.Text(TextOptions{}) }

// Text returns the answer, the main table, what was lost, and where the files are.
func (s *Summary) Text(o TextOptions) string {
	w := newScreen(o)
	s.writeSummary(w, o.Details)
	w.say(s.whereFilesAre(o.Details))
	return w.String()
}

func (s *Summary) writeSummary(w *screen, details bool) {
	const mostNameWidth = 40
	w.say(prose.Shorten(s.Name, mostNameWidth)+": "+s.extent(), s.plan.Description)
	w.say(s.plan.Warnings...)
	a := s.answer()
	w.add(w.list(a.heading, a.items) + w.lines(a.models, "", "") + w.lines(s.whatServersDo(), "", ""))
	var legend view
	for _, v := range s.terminalViews(w.width, details) {
		w.add(v.Text(w.width) + w.lines(v.omission(), "", ""))
		for _, entry := range v.legend {
			legend.explain(entry)
		}
	}
	w.legend(legend.legend)
	s.writeLosses(w, details)
	w.say(append(s.libraryWarnings(), s.rareLossStatements()...)...)
}

func (s *Summary) terminalViews(width int, details bool) []view {
	const (
		mostBriefRows    = 30
		mostDetailedRows = 200
		mostSiteRows     = 12
		rowsPerPoint     = 3
	)
	mostRows := mostBriefRows
	if details {
		mostRows = mostDetailedRows
	}
	main := s.viewOf(s.mainColumns(mostMainColumns), s.points, mostRows)
	for plotted := len(s.plan.Plot.GetY()); plotted >= 0 && !details && !main.Fits(width); plotted-- {
		main = s.viewOf(s.mainColumns(plotted), s.points, mostRows)
	}
	views := []view{main, s.viewOf(s.gainColumns(), s.searched(), mostRows)}
	if details {
		views = append(views, s.detailViews(mostRows)...)
	}
	receivers := s.receiverView(rowsPerPoint)
	lacksSites := func(p *point) bool { return len(p.receivers.sites) < 2 }
	if details || !slices.ContainsFunc(s.ranked(), lacksSites) && len(receivers.Rows) <= mostSiteRows {
		views = append(views, receivers)
	}
	return slices.DeleteFunc(views, func(v view) bool { return len(v.Rows) == 0 })
}

func (s *Summary) detailViews(mostRows int) []view {
	tables := [][]tableColumn{s.comparedColumns()}
	if s.simulated() {
		tables = append(tables, s.withLosses(s.makespanTailColumns()), s.withLosses(s.appColumns(true)))
		tables = append(tables, s.recoveryColumns())
	}
	if s.hasPairs() {
		tables = append(tables, s.differenceColumns())
	}
	tables = slices.DeleteFunc(tables, func(columns []tableColumn) bool { return len(columns) == 0 })
	return lists.Map(tables, func(columns []tableColumn) view { return s.viewOf(columns, s.points, mostRows) })
}

// paste never breaks a line within a word of the shell, and has the shell read on where it does break one.
func (w *screen) paste(words []string) string {
	const indent = "    "
	if words == nil {
		return ""
	}
	line := indent + strings.Join(words, " ")
	if prose.Width(line) > w.width {
		line = indent + strings.Join(words, " \\\n"+indent)
	}
	return line + "\n"
}

// writeLosses gives at most the gravest cause with its cure, and leaves the others to the details.
func (s *Summary) writeLosses(w *screen, details bool) {
	// With the slash, the folder cannot pass for a shipped experiment.
	rulings := s.rulings(filepath.Clean(s.dir) + string(filepath.Separator))
	statement := s.lossStatement()
	if details || len(rulings) == 0 {
		w.say(statement)
		for _, r := range rulings {
			w.add(w.list(r.what, []string{r.where, r.cause, r.cure}) + w.paste(r.toPaste))
		}
		return
	}
	if len(rulings) > 1 && len(s.plan.Points) > 1 { // whose table needs the room
		w.say(fmt.Sprintf("%s There are %d causes.", statement, len(rulings)))
		return
	}
	if len(rulings) > 1 {
		statement += fmt.Sprintf(" There are %d causes, and this is the gravest.", len(rulings))
	}
	gravest := rulings[0]
	w.add(w.lines(statement, "", "") + w.lines(gravest.cause, "", "") + w.lines(gravest.cure, "", "") +
		w.paste(gravest.toPaste))
}

func (s *Summary) whereFilesAre(details bool) string {
	var files []string
	if s.plan.Outputs.GetReport() {
		files = append(files, reportFile)
	}
	if plots := s.figureFiles(plotStem); s.plan.Plot != nil {
		files = append(files, plots[len(plots)-1])
	}
	if plots := s.figureFiles(finishedStem); s.hasFinishes() {
		files = append(files, plots[len(plots)-1])
	}
	files = append(files, "summary.csv")
	if s.hasPairs() {
		files = append(files, "differences.csv")
	}
	files[0] = filepath.Join(s.dir, files[0])
	text := "See " + files[0] + ", and beside it " + strings.Join(append(files[1:], "runs.csv"), ", ") + "."
	switch {
	case details:
		return text
	case len(s.verdict.charges) > 1:
		return text + " --details prints the other tables, and the cures."
	}
	return text + " --details prints the other tables."
}
