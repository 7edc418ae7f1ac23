package results

import (
	"slices"
	"strings"

	"pgmsim/internal/chart"
)

// methodAt is empty unless the placement method is swept.
func (s *Summary) methodAt(p *point) string {
	key := slices.Index(s.plan.SweptKeys, methodKey)
	if key == noKey {
		return ""
	}
	return p.values[key]
}

// A styleBook gives each series of a figure its style. A placement method has one colour in all figures.
type styleBook struct {
	colours map[string]int // by method
	styles  map[string]int // by the name of a series
	series  map[string]int // how many each method has
}

func (s *Summary) newStyleBook() *styleBook {
	usual := map[string]int{
		"longpath": chart.Blue, "predicted": chart.Vermilion, "maxdelay": chart.Green, "random": chart.Purple,
		"optimal": chart.Black, "maxdegree": chart.Orange, "search": chart.SkyBlue, "none": chart.Grey,
	}
	b := &styleBook{colours: map[string]int{}, styles: map[string]int{}, series: map[string]int{}}
	key := slices.Index(s.plan.SweptKeys, methodKey)
	if key == noKey {
		return b
	}
	taken := map[int]bool{}
	var others []string
	for _, method := range s.valuesOf(key) {
		colour, ok := usual[strings.ToLower(method)]
		if !ok {
			others = append(others, method)
			continue
		}
		b.colours[method] = colour
		taken[colour] = true
	}
	// Any other method takes a colour that is free. Blue comes last, as most readers know it for longpath's.
	next := chart.Vermilion
	for _, method := range others {
		for taken[next] {
			next++
		}
		b.colours[method] = next
		taken[next] = true
	}
	return b
}

// of takes the method that the series is of, or "". Several series of one method differ in their patterns.
func (b *styleBook) of(name, method string) int {
	if _, ok := b.styles[name]; !ok {
		b.styles[name] = b.series[method]
		if method != "" {
			b.styles[name] = b.colours[method] + chart.Colours*b.series[method]
		}
		b.series[method]++
	}
	return b.styles[name]
}
