// Package page has the parts of an HTML report.
package page

import (
	_ "embed"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/table"
	"pgmsim/internal/chart"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"
)

// The page is not an html/template, because that stops the linker from dropping
// unused methods, and every short run would start a tenth slower. g.Text escapes;
// only our own style sheet and SVG go in raw.

//go:embed page.css
var styleSheet string

// A Section is a part of a page. The zero section is left out.
type Section struct {
	Title   string
	Content g.Node
}

// NewSection starts with a remark, which may be empty.
func NewSection(title, remark string, content ...g.Node) Section {
	return Section{Title: title, Content: g.Group{Aside(remark), g.Group(content)}}
}

// IDOf is the id of a heading.
func IDOf(title string) string { return strings.Join(strings.Fields(strings.ToLower(title)), "-") }

// Anchor is the link to a heading.
func Anchor(title string) string { return "#" + url.PathEscape(IDOf(title)) }

// New returns a whole document with its contents, which runs no script and loads nothing.
// The page's title stands for that of its first section.
func New(title, subtitle string, sections []Section) g.Node {
	const policy = "default-src 'none'; style-src 'unsafe-inline'"
	head := h.Head(
		h.Meta(h.Charset("utf-8")),
		h.Meta(h.Name("viewport"), h.Content("width=device-width, initial-scale=1")),
		h.Meta(g.Attr("http-equiv", "Content-Security-Policy"), h.Content(policy)),
		h.TitleEl(g.Text(title+" · pgmsim")),
		h.StyleEl(g.Raw(styleSheet)),
	)
	var contents, body []g.Node
	for _, s := range sections {
		if s.Content == nil {
			continue
		}
		contents = append(contents, h.A(h.Href(Anchor(s.Title)), g.Text(s.Title)), g.Text(" "))
		body = append(body, h.Section(h.ID(IDOf(s.Title)), g.If(body != nil, h.H2(g.Text(s.Title))), s.Content))
	}
	return h.Doctype(h.HTML(h.Lang("en"), head, h.Body(
		h.H1(g.Text(title+" "), h.Small(g.Text(subtitle))),
		h.Nav(h.Class("contents"), h.Aria("label", "Contents"), g.Group(contents)),
		g.Group(body),
	)))
}

// Paragraph is left out if its text is empty.
func Paragraph(text string) g.Node { return g.If(text != "", h.P(g.Text(text))) }

// Aside is a Paragraph in grey.
func Aside(text string) g.Node { return g.If(text != "", h.P(h.Class("aside"), g.Text(text))) }

// Warning is a paragraph that stands out.
func Warning(text string) g.Node { return h.P(h.Class("warning"), g.Text(text)) }

// Bold sets a text off.
func Bold(text string) g.Node { return h.B(g.Text(text)) }

// Figure gives a phone a narrow drawing of its own, as shrinking the wide one would leave its text too small.
// A figure that is too large to draw twice scrolls there instead.
func Figure(f *chart.Figure) g.Node {
	const (
		phoneWidth  = 290 // in points
		mostRedrawn = 4   // panels
	)
	if f == nil {
		return nil
	}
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

// Table gives each column two cells, for its figure and what stands after that, so that both stay in line.
func Table(t table.Table) g.Node {
	t = t.ForReaders()
	across := func(columns int) g.Node { return h.ColSpan(strconv.Itoa(2 * columns)) }
	spans := g.Map(t.Spans(), func(s table.Span) g.Node {
		return h.Th(across(s.Count), g.If(s.Head != "", h.Class("span")), g.Text(s.Head))
	})
	heads := g.Map(t.Columns, func(c table.Column) g.Node {
		return h.Th(across(1), g.If(c.IsText, h.Class("key")), g.Text(c.Head))
	})
	hasSpans := slices.ContainsFunc(t.Columns, func(c table.Column) bool { return c.Over != "" })
	var rows []g.Node
	for i, row := range t.Rows {
		if row.Group != "" && (i == 0 || row.Group != t.Rows[i-1].Group) {
			rows = append(rows, h.Tr(h.Th(across(len(t.Columns)), h.Class("key"), g.Text(row.Group))))
		}
		var cells []g.Node
		for j, c := range row.Cells {
			value := h.Td(g.If(t.Columns[j].IsText, h.Class("key")), g.Text(c.Text))
			cells = append(cells, value, h.Td(h.Class("after"), g.Text(c.After)))
		}
		rows = append(rows, h.Tr(cells...))
	}
	return h.Div(h.Class("scroll"), h.Table(h.THead(g.If(hasSpans, h.Tr(spans)), h.Tr(heads)), h.TBody(rows...)))
}
