package results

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

//go:embed report.css
var styleSheet string

// A section is a part of a page. The zero section is left out.
type section struct {
	title   string
	content g.Node
}

func newSection(title, remark string, content ...g.Node) section {
	return section{title: title, content: g.Group{aside(remark), g.Group(content)}}
}

func idOf(title string) string { return strings.Join(strings.Fields(strings.ToLower(title)), "-") }

func anchor(title string) string { return "#" + url.PathEscape(idOf(title)) }

// page is a whole document with its contents, which runs no script and loads nothing.
// The page's title stands for that of its first section.
func page(title, subtitle string, sections []section) g.Node {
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
		if s.content == nil {
			continue
		}
		contents = append(contents, h.A(h.Href(anchor(s.title)), g.Text(s.title)), g.Text(" "))
		body = append(body, h.Section(h.ID(idOf(s.title)), g.If(body != nil, h.H2(g.Text(s.title))), s.content))
	}
	return h.Doctype(h.HTML(h.Lang("en"), head, h.Body(
		h.H1(g.Text(title+" "), h.Small(g.Text(subtitle))),
		h.Nav(h.Class("contents"), h.Aria("label", "Contents"), g.Group(contents)),
		g.Group(body),
	)))
}

func paragraph(text string) g.Node { return g.If(text != "", h.P(g.Text(text))) }

func aside(text string) g.Node { return g.If(text != "", h.P(h.Class("aside"), g.Text(text))) }

func bold(text string) g.Node { return h.B(g.Text(text)) }

// inline gives a phone a narrow drawing of its own, as shrinking the wide one would leave its text too small.
// A figure that is too large to draw twice scrolls there instead.
func inline(f *chart.Figure) g.Node {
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

func (v view) html() g.Node {
	return g.Group{
		tableHTML(v.Table),
		g.If(v.omitted > 0, h.P(h.Class("limit"), g.Text(v.omission()))),
		g.If(v.legend != nil, h.P(h.Class("legend"), g.Text(strings.Join(v.legend, " ")))),
	}
}

// tableHTML gives each column two cells, for its figure and what stands after that, so that both stay in line.
func tableHTML(t table.Table) g.Node {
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
