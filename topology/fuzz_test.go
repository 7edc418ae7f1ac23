package topology

import (
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
)

// fuzzFormats wants either a clear error, or a graph that can be used and reads back.
func fuzzFormats(f *testing.F, prefix string) {
	var formats []string
	for _, sample := range samples() {
		if prefix == "" || sample.format == prefix || strings.HasPrefix(sample.format, prefix+"-") {
			formats = append(formats, sample.format)
			f.Add([]byte(sample.text), uint8(len(formats)-1))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, which uint8) {
		var o ReadOptions
		if prefix != "" {
			o.Format = formats[int(which)%len(formats)]
		}
		g, err := Parse("f", data, o)
		if err == nil {
			g, err = g.Fill(Values{MsPerWeight: 1})
		}
		if err == nil {
			_, err = g.Info("")
		}
		if err == nil {
			checkReadsBack(t, g)
			_, err = Must(g.Fill(Values{DelayMs: &Range{Low: 1, High: 2}})).Tree(TreeOptions{})
		}
		if err != nil && !badinput.Is(err) {
			t.Fatal(err)
		}
	})
}

func FuzzDetection(f *testing.F)  { fuzzFormats(f, "") }
func FuzzCSV(f *testing.F)        { fuzzFormats(f, "csv") }
func FuzzGML(f *testing.F)        { fuzzFormats(f, "gml") }
func FuzzGraphML(f *testing.F)    { fuzzFormats(f, "graphml") }
func FuzzJSON(f *testing.F)       { fuzzFormats(f, "json") }
func FuzzDOT(f *testing.F)        { fuzzFormats(f, "dot") }
func FuzzBRITE(f *testing.F)      { fuzzFormats(f, "brite") }
func FuzzRocketfuel(f *testing.F) { fuzzFormats(f, "rocketfuel") }
func FuzzInet(f *testing.F)       { fuzzFormats(f, "inet") }
func FuzzGTITM(f *testing.F)      { fuzzFormats(f, "gtitm") }
func FuzzSNDlib(f *testing.F)     { fuzzFormats(f, "sndlib") }
