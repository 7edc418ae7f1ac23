// Package chart draws figures with gonum/plot, in one style.
package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Figure is panels in a grid, above one legend and some notes.
type Figure struct {
	Title   string
	Panels  []*Panel
	Columns int // fewer, if the width asks for it
	Notes   []string
	// OuterLabels leaves the axes' labels to the left column and the bottom row.
	OuterLabels bool

	PanelHeight   vg.Length
	Width, Height vg.Length // of the whole; 0 to let the content decide

	// A drawing takes the place of the panels, and has the height of one.
	drawing func(draw.Canvas)
	keys    []key
}

// The measures of a figure, in points.
const (
	defaultWidth     = 720
	leastPanelWidth  = 145
	leastPanelHeight = 110
	margin           = 6
	panelGapX        = 14
	panelGapY        = 8
)

// A figure for one column of a page is drawn smaller, which leaves its text 6 to 9.6 points.
const (
	widestColumn  = 100 * vg.Millimeter
	tallestColumn = 200 * vg.Millimeter
	columnScale   = 0.8
)

func (f *Figure) isForAColumn() bool { return f.Width > 0 && f.Width <= widestColumn }

// A layout is a figure's parts, measured. All but the page is in points before scaling.
type layout struct {
	page          vg.Point
	scale         float64
	width         vg.Length
	rows, columns int
	title, notes  string
	legend        legend
	panelsHeight  vg.Length
}

// layOut shrinks a figure, text and all, only if its panels would not fit into the height that is asked for.
func (f *Figure) layOut() layout {
	const (
		step       = 0.93
		leastScale = 0.05
	)
	l := f.layOutAt(1)
	if f.isForAColumn() {
		l = f.layOutAt(columnScale)
	}
	if f.isForAColumn() && f.Height == 0 && l.page.Y > tallestColumn {
		held := *f
		held.Height = tallestColumn
		return held.layOut()
	}
	for l.panelsHeight < vg.Length(l.rows)*f.leastHeight() && f.Height > 0 && l.scale > leastScale {
		l = f.layOutAt(l.scale * step)
	}
	return l
}

// leastHeight is a panel's. A title needs more, and so do names along the x axis.
func (f *Figure) leastHeight() vg.Length {
	const (
		forTitle = 20
		forNames = 55
	)
	least := vg.Length(leastPanelHeight)
	if slices.ContainsFunc(f.Panels, func(p *Panel) bool { return p.Title != "" }) {
		least += forTitle
	}
	if !f.isForAColumn() && slices.ContainsFunc(f.Panels, func(p *Panel) bool { return p.X.Names != nil }) {
		least += forNames
	}
	return least
}

func (f *Figure) layOutAt(scale float64) layout {
	l := layout{page: vg.Point{X: f.Width, Y: f.Height}, scale: scale}
	if f.Width == 0 {
		l.page.X = defaultWidth
	}
	l.width = l.page.X / vg.Length(scale)
	l.columns = max(1, min(f.Columns, len(f.Panels), int(l.width/leastPanelWidth)))
	if l.columns < f.Columns && len(f.Panels) == f.Columns { // one row does not fit, and two would leave a hole
		l.columns = 1
	}
	l.rows = max(1, (len(f.Panels)+l.columns-1)/l.columns)
	inside := l.width - 2*margin
	l.title = wrap(f.Title, figureTitleStyle(), inside, mostTitleLines)
	l.notes = wrapAll(f.allNotes(), noteStyle(), inside)
	l.legend = layOutLegend(f.legendKeys(), inside)
	around := 2*margin + heightOf(l.title, figureTitleStyle()) + heightOf(l.notes, noteStyle()) + l.legend.height
	if f.Height > 0 {
		l.panelsHeight = f.Height/vg.Length(scale) - around
		return l
	}
	l.panelsHeight = vg.Length(l.rows) * f.panelHeight(l)
	l.page.Y = (l.panelsHeight + around) * vg.Length(scale)
	return l
}

// panelHeight is flatter where a panel has a row to itself, and in a column's figure of several.
func (f *Figure) panelHeight(l layout) vg.Length {
	const flatShare = 0.75 // of its width
	switch {
	case f.drawing != nil:
		return f.PanelHeight
	case f.isForAColumn() && l.rows > 1:
		return f.leastHeight()
	case f.isForAColumn() || l.columns == 1:
		return min(f.PanelHeight, max(flatShare*l.width/vg.Length(l.columns), f.leastHeight()))
	}
	return f.PanelHeight
}

func figureTitleStyle() text.Style { return textStyle(figureTitleSize) }

func noteStyle() text.Style {
	style := textStyle(noteSize)
	style.Color = color.Gray{Y: darkGrey}
	return style
}

func (f *Figure) draw(page vg.Canvas, l layout) {
	c := draw.NewCanvas(page, l.page.X, l.page.Y)
	c.SetColor(color.White)
	c.Fill(c.Path())
	if l.scale != 1 {
		c.Push()
		defer c.Pop()
		c.Scale(l.scale, l.scale)
		c.Max = c.Max.Scale(vg.Length(1 / l.scale))
	}
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c.FillText(aligned(figureTitleStyle(), text.XCenter, text.YTop), vg.Point{X: c.Center().X, Y: c.Max.Y}, l.title)
	c.Max.Y -= heightOf(l.title, figureTitleStyle())
	c.FillText(aligned(noteStyle(), text.XLeft, text.YBottom), c.Min, l.notes)
	c.Min.Y += heightOf(l.notes, noteStyle())
	l.legend.draw(c)
	c.Min.Y += l.legend.height
	if f.drawing != nil {
		f.drawing(c)
	} else {
		f.drawPanels(c, l)
	}
}

func (f *Figure) drawPanels(c draw.Canvas, l layout) {
	tiles := draw.Tiles{Rows: l.rows, Cols: l.columns, PadX: panelGapX, PadY: panelGapY, PadTop: 2, PadBottom: 2}
	size := tiles.At(c, 0, 0).Size()
	grid := make([][]*plot.Plot, l.rows)
	for row := range grid {
		grid[row] = make([]*plot.Plot, l.columns)
	}
	for i, panel := range f.Panels {
		shown := f.withoutRepeats(i, l.columns)
		x, y := f.extentsFor(panel)
		grid[i/l.columns][i%l.columns] = shown.plot(x, y, size)
	}
	for row, canvases := range plot.Align(grid, tiles, c) {
		for column, canvas := range canvases {
			if grid[row][column] != nil {
				grid[row][column].Draw(canvas)
			}
		}
	}
}

// withoutRepeats returns the i-th panel, less the labels that it may leave to its neighbours.
func (f *Figure) withoutRepeats(i, columns int) Panel {
	shown := *f.Panels[i]
	if !f.OuterLabels && !f.isForAColumn() {
		return shown
	}
	if i%columns > 0 && f.Panels[i-1].Y.Label == shown.Y.Label {
		shown.Y.Label = ""
	}
	if i+columns < len(f.Panels) && f.Panels[i+columns].X.Label == shown.X.Label {
		shown.X.Label = ""
		shown.hidesXNames = shown.X.Names != nil
	}
	return shown
}

// extentsFor takes in all the panels that share an axis with one.
func (f *Figure) extentsFor(panel *Panel) (x, y extent) {
	for _, other := range f.Panels {
		if other == panel || panel.X.Shared != "" && other.X.Shared == panel.X.Shared {
			other.extendX(&x)
		}
		if other == panel || panel.Y.Shared != "" && other.Y.Shared == panel.Y.Shared {
			other.extendY(&y)
		}
	}
	return x, y
}

// allNotes adds what only the drawing knows of.
func (f *Figure) allNotes() []string {
	if slices.ContainsFunc(f.Panels, (*Panel).hidesZeros) {
		return append([]string{"A value of 0 has no place on a logarithmic axis, and is left out."}, f.Notes...)
	}
	return f.Notes
}
