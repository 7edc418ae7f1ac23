package results

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/chart"
	"pgmsim/internal/page"
	"pgmsim/internal/record"
	"pgmsim/results/internal/scoreboard"
)

const indexFile = "index.html"

// A Suite is experiments that were built in the subfolders of one folder.
type Suite struct {
	dir    string
	parts  []*Summary
	claims []scoreboard.Claim // nil unless some parts are the paper's
}

// BuildSuite writes index.html and verdicts.json in a suite's folder. The page has each part's answer and figure, and
// links to its files. If parts are tables or figures of the paper, it starts with a scoreboard of the paper's claims.
func BuildSuite(dir string, parts []*Summary) (*Suite, error) {
	// However a caller came by them, the outputs are the same.
	parts = slices.SortedFunc(slices.Values(parts), func(a, b *Summary) int { return strings.Compare(a.dir, b.dir) })
	suite := &Suite{dir: dir, parts: parts}
	var ofThePaper []scoreboard.Part
	for _, s := range parts {
		if s.isOfThePaper() {
			ofThePaper = append(ofThePaper, scoreboard.Part{Folder: record.Folder(s.dir), Plan: s.plan})
		}
	}
	if ofThePaper != nil {
		var err error
		if suite.claims, err = scoreboard.Judge(ofThePaper); err != nil {
			return nil, err
		}
	}
	if err := suite.writeVerdicts(); err != nil {
		return nil, err
	}
	return suite, atomicfile.Write(filepath.Join(dir, indexFile), suite.index().Render)
}

// WriteIndex is BuildSuite for the page alone.
func WriteIndex(dir string, parts []*Summary) error {
	_, err := BuildSuite(dir, parts)
	return err
}

func (s *Summary) isOfThePaper() bool { return s.plan.Paper != "" }

// Text returns each part's summary, and then the scoreboard, which stands for those of the paper's parts
// unless the details are wanted.
func (suite *Suite) Text(o TextOptions) string {
	w := newScreen(o)
	var losses []string
	for _, s := range suite.parts {
		switch {
		case !s.isOfThePaper() || o.Details:
			s.writeSummary(w, o.Details)
		case len(s.totals.runsWith) > 0:
			losses = append(losses, s.Name+": "+s.lossStatement())
		}
	}
	if suite.claims != nil {
		v := suite.scoreboard(o.Details)
		w.say(scoreboardTitle, suite.tally(o.Details))
		w.add(v.Text(w.width))
		w.legend(v.legend)
		w.say(losses...)
	}
	w.say("See " + filepath.Join(suite.dir, indexFile) + ", which leads to each part's figure, report and CSV files.")
	return w.String()
}

func (suite *Suite) index() g.Node {
	title := "Experiments"
	first := page.Section{Title: title, Content: g.Group{}}
	if suite.claims != nil {
		title = scoreboardTitle
		first = page.Section{Title: "Scoreboard", Content: g.Group{
			h.P(h.Class("answer"), g.Text(suite.tally(true))), suite.scoreboard(true).html(),
		}}
	}
	sections := []page.Section{first}
	for _, s := range suite.parts {
		sections = append(sections, page.Section{Title: filepath.Base(s.dir), Content: s.indexEntry()})
	}
	return page.New(title, "", sections)
}

func (s *Summary) indexEntry() g.Node {
	var files []string
	if s.plan.Outputs.GetReport() {
		files = append(files, reportFile)
	}
	files = append(files, "summary.csv", "runs.csv")
	var figure *chart.Figure
	if s.plan.Plot != nil {
		files = append(files, s.figureFiles(plotStem)...)
		figure = s.configuredFigure()
	}
	links := g.Map(files, func(file string) g.Node {
		return g.Group{h.A(h.Href("./"+url.PathEscape(filepath.Base(s.dir))+"/"+file), g.Text(file)), g.Text(" ")}
	})
	return g.Group{
		page.Paragraph(s.plan.Description),
		h.Nav(links),
		g.If(len(s.Missing) > 0, page.Warning(lacking(len(s.Missing)))),
		s.answer().html(),
		page.Figure(figure),
		page.Paragraph(s.lossStatement()),
	}
}

func lacking(runs int) string { return "The figures lack " + prose.Counted(runs, "run") + "." }
