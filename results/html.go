package results

import (
	_ "embed"

	"pgmsim/internal/writers/chart"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"
)

// The page is not an html/template, because that stops the linker from dropping
// unused methods, and every short run would start a tenth slower. g.Text escapes;
// only our own style sheet and SVG go in raw.

//go:embed report.css
var styleSheet string

// page is a whole document, which runs no script and loads nothing.
func page(title string, body ...g.Node) g.Node {
	const policy = "default-src 'none'; style-src 'unsafe-inline'"
	head := h.Head(
		h.Meta(h.Charset("utf-8")),
		h.Meta(h.Name("viewport"), h.Content("width=device-width, initial-scale=1")),
		h.Meta(g.Attr("http-equiv", "Content-Security-Policy"), h.Content(policy)),
		h.TitleEl(g.Text(title+" · pgmsim")),
		h.StyleEl(g.Raw(styleSheet)),
	)
	return h.Doctype(h.HTML(h.Lang("en"), head, h.Body(body...)))
}

func aside(text string) g.Node { return g.If(text != "", h.P(h.Class("aside"), g.Text(text))) }

func bold(text string) g.Node { return h.B(g.Text(text)) }

func section(title, remark string, content ...g.Node) g.Node {
	return h.Section(h.H2(g.Text(title)), aside(remark), g.Group(content))
}

// inline gives a phone a narrow drawing of its own, as shrinking the wide one would leave its text too small.
// A figure that is too large to draw twice scrolls there instead.
func inline(f *chart.Figure) g.Node {
	const (
		phoneWidth  = 290 // in points
		mostRedrawn = 4   // panels
	)
	wide := g.Raw(string(f.SVG()))
	switch {
	case f.Width > 0 && f.Width <= phoneWidth:
		return h.Figure(wide)
	case len(f.Panels) == 0 || len(f.Panels) > mostRedrawn:
		return h.Figure(h.Class("scroll"), wide)
	}
	narrow := *f
	narrow.Width = phoneWidth
	narrow.Height = 0
	return g.Group{h.Figure(h.Class("wide"), wide), h.Figure(h.Class("narrow"), g.Raw(string(narrow.SVG())))}
}

func (t table) html() g.Node {
	rows := []g.Node{t.htmlRow(h.Th, t.head)}
	for _, texts := range t.rows {
		rows = append(rows, t.htmlRow(h.Td, texts))
	}
	return h.Div(h.Class("scroll"), h.Table(rows...))
}

func (t table) htmlRow(cell func(...g.Node) g.Node, texts []string) g.Node {
	cells := make([]g.Node, len(texts))
	for i, text := range texts {
		cells[i] = cell(g.If(i < t.keys, h.Class("key")), g.Text(text))
	}
	return h.Tr(cells...)
}
