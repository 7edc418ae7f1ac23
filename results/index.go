package results

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/atomicfile"
)

// WriteIndex writes index.html in the folder of a suite, whose experiments were built in its subfolders.
// The page has each one's description, verdict and plot, and links to its files.
func WriteIndex(dir string, parts []*Summary) error {
	// However a caller came by them, the page is the same.
	parts = slices.SortedFunc(slices.Values(parts), func(a, b *Summary) int { return strings.Compare(a.dir, b.dir) })
	var contents, sections []g.Node
	for _, s := range parts {
		folder := filepath.Base(s.dir)
		contents = append(contents, h.A(h.Href("#"+url.PathEscape(folder)), g.Text(s.Name)), g.Text(" "))
		sections = append(sections, s.indexEntry(folder))
	}
	const title = "Experiments"
	index := page(title, h.H1(g.Text(title)), h.Nav(contents...), g.Group(sections))
	return atomicfile.Write(filepath.Join(dir, "index.html"), index.Render)
}

func (s *Summary) indexEntry(folder string) g.Node {
	var files []string
	if s.plan.Outputs.GetReport() {
		files = append(files, "report.html")
	}
	files = append(files, "summary.csv", "runs.csv")
	files = append(files, s.plotFiles()...)
	var links []g.Node
	for _, file := range files {
		links = append(links, h.A(h.Href("./"+url.PathEscape(folder)+"/"+file), g.Text(file)), g.Text(" "))
	}
	entry := []g.Node{h.ID(folder), h.H2(g.Text(s.Name)), h.P(g.Text(s.plan.Description)), h.Nav(links...)}
	if len(s.Missing) > 0 {
		entry = append(entry, h.P(h.Class("warning"), g.Text("The figures lack "+counted(len(s.Missing), "run")+".")))
	}
	for _, r := range s.rulings() {
		entry = append(entry, h.P(h.Class("warning"), g.Text(r.what+" "+r.where+" "+r.cure)))
	}
	if s.plan.Plot != nil {
		entry = append(entry, inline(s.configuredFigure()))
	}
	return h.Section(entry...)
}
