// Package bounds reads the limits that a struct's fields state in their tags, so that the simulator's check, a
// config's errors and the docs have one source.
//
// The tag `bounds:"1..63,0"` allows 1 to 63, and also 0. The upper end may be left open. That of a time is then
// LongestMs. The tag of a slice is for each of its items.
package bounds

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// LongestMs is 30 days, which keeps sums of times far from overflow.
const LongestMs = 30 * 24 * 3600e3

// Bounds are those of one field. A time's are in ms, and a rate's in bit/s.
type Bounds struct {
	least, most float64
	also        []float64
	words       string
}

// A duration is sim.Time, which this package lies below.
type duration interface{ Ms() float64 }

func parse(tag string) Bounds {
	span, others, _ := strings.Cut(tag, ",")
	least, most, _ := strings.Cut(span, "..")
	b := Bounds{least: number(least), most: math.MaxFloat64, words: "of " + least + " or more"}
	if most != "" {
		b.most = number(most)
		b.words = "from " + least + " to " + most
	}
	b.also = lists.Map(strings.FieldsFunc(others, func(r rune) bool { return r == ',' }), number)
	return b
}

func number(text string) float64 {
	if bps, err := units.Bps(text); err == nil {
		return bps
	}
	x, _, ok := units.Quantity(text)
	if !ok {
		panic("bounds: a tag has " + text + " for a number")
	}
	return x
}

// String follows a noun, as in "a whole number from 1 to 63".
func (b Bounds) String() string { return b.words }

func (b Bounds) allow(v reflect.Value) bool {
	if v.Kind() == reflect.Slice {
		for i := range v.Len() {
			if !b.allow(v.Index(i)) {
				return false
			}
		}
		return true
	}
	var x float64
	switch t, isTime := reflect.TypeAssert[duration](v); {
	case isTime:
		x = t.Ms()
		b.most = min(b.most, LongestMs)
	case v.CanInt():
		x = float64(v.Int())
	default:
		x = v.Float()
	}
	return x >= b.least && x <= b.most || slices.Contains(b.also, x)
}

// Allow reports whether a field with these bounds may have a value.
func Allow[T any](b Bounds, value T) bool { return b.allow(reflect.ValueOf(value)) }

// A Field is one that has bounds.
type Field struct {
	Name string // from the outermost struct on, with dots
	Bounds
	index []int
}

// fields keeps fieldsOf by type, as each run of a search is checked.
var fields sync.Map

func fieldsOf(t reflect.Type) []Field {
	if known, ok := fields.Load(t); ok {
		return known.([]Field)
	}
	var all []Field
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		f := t.Field(i)
		if tag, ok := f.Tag.Lookup("bounds"); ok {
			all = append(all, Field{Name: f.Name, Bounds: parse(tag), index: f.Index})
		}
		for _, inner := range fieldsOf(f.Type) {
			inner.Name = f.Name + "." + inner.Name
			inner.index = append([]int{i}, inner.index...)
			all = append(all, inner)
		}
	}
	fields.Store(t, all)
	return all
}

// Broken returns the first field of a struct, at any depth, that lies outside its bounds.
func Broken[T any](whole *T) (field Field, ok bool) {
	v := reflect.ValueOf(whole).Elem()
	return lists.Find(fieldsOf(v.Type()), func(f Field) bool { return !f.allow(v.FieldByIndex(f.index)) })
}

// Of returns the bounds of a field within a struct, if it has any.
func Of[T, F any](whole *T, field *F) (b Bounds, ok bool) {
	v := reflect.ValueOf(whole).Elem()
	for _, f := range fieldsOf(v.Type()) {
		if address, isOfType := reflect.TypeAssert[*F](v.FieldByIndex(f.index).Addr()); isOfType && address == field {
			return f.Bounds, true
		}
	}
	return Bounds{}, false
}
