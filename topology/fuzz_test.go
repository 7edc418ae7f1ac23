package topology

import (
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
)

// fuzzFormats starts from the samples of the formats with that prefix.
func fuzzFormats(f *testing.F, prefix string) {
	var formats []string
	for _, sample := range samples() {
		if prefix == "" || sample.format == prefix || strings.HasPrefix(sample.format, prefix+"-") {
			formats = append(formats, sample.format)
			f.Add([]byte(sample.text), uint8(len(formats)-1))
		}
	}
	if slices.Contains([]string{"", "csv", "json", "matrix"}, prefix) {
		for _, text := range append(matrixForms(), "time,from,to,min,avg,sent,received\n1,a,b,1,2,9,8\n2,a,b,,,9,0\n") {
			f.Add([]byte(text), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, which uint8) {
		var o ReadOptions
		if prefix != "" {
			o.Format = formats[int(which)%len(formats)]
		}
		checkUsableOrRefused(t, data, o)
	})
}

// checkUsableOrRefused wants either a clear error, or a graph that can be used and reads back.
func checkUsableOrRefused(t *testing.T, data []byte, o ReadOptions) {
	const mostNodesWritten = 10000 // a few bytes of Pajek can ask for millions
	g, err := Parse("f", data, o)
	if err == nil && len(g.data.Nodes) > mostNodesWritten {
		return
	}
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
func FuzzMatrix(f *testing.F)     { fuzzFormats(f, "matrix") }
func FuzzXLSX(f *testing.F)       { fuzzFormats(f, "xlsx") }
func FuzzNetworkX(f *testing.F)   { fuzzFormats(f, "networkx") }
func FuzzGEXF(f *testing.F)       { fuzzFormats(f, "gexf") }
func FuzzPajek(f *testing.F)      { fuzzFormats(f, "pajek") }
func FuzzRepetita(f *testing.F)   { fuzzFormats(f, "repetita") }
func FuzzNS2(f *testing.F)        { fuzzFormats(f, "ns2") }

// FuzzSheet changes the parts within a workbook, which FuzzXLSX seldom reaches past the archive's checksums.
func FuzzSheet(f *testing.F) {
	f.Add(styledRows, sharedStrings, styles)
	f.Fuzz(func(t *testing.T, rows, texts, formats string) {
		parts := workbookParts(map[string]string{"Links": rows})
		parts["xl/sharedStrings.xml"] = texts
		parts["xl/styles.xml"] = formats
		checkUsableOrRefused(t, []byte(zipOf(parts)), ReadOptions{})
	})
}
