package main

import (
	"encoding/json"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

// A measuredFile is in testdata/inputs, and stands for a kind of file that people make from their own measurements.
type measuredFile struct {
	name         string
	nodes, links int
	maxDelayMs   float64 // with 1 ms for each link that has no delay
	tree         string  // the first four columns of each row of the tree
	notice       string
}

func measuredFiles() []measuredFile {
	return []measuredFile{{
		name: "both-directions.csv", nodes: 3, links: 2, maxDelayMs: 30.5,
		tree: "hq,hub,10.2,0.08 hub,hq,10.1,0 hub,edge,20.3,0.05 edge,hub,20.1,0",
	}, {
		name: "percent-loss.csv", nodes: 4, links: 3, maxDelayMs: 20,
		tree: "h1,s1,5,0.005 s1,s2,10,0.005 s2,h2,5,0.001", notice: "percent, as in Mininet",
	}, {
		name: "mininet-loss-percent.json", nodes: 3, links: 2, maxDelayMs: 10,
		tree: "s,a,5,0.01 a,r,5,0.005", notice: "--loss-unit",
	}, {
		name: "node-loss.graphml", nodes: 2, links: 1, maxDelayMs: 30,
		tree: "site-1,site-2,30,0.2", notice: `"bandwidthdown" of nodes`,
	}, {
		name: "first-rows.txt", nodes: 5, links: 4, maxDelayMs: 3,
		tree: "S,u,1,0 u,v,1,0 v,w,1,0 v,x,1,0", notice: "there is no header",
	}, {
		name: "matrix.csv", nodes: 4, links: 6, maxDelayMs: 30,
		tree: "A,B,12,0 A,C,30,0 A,D,7,0", notice: "read as one-way delays",
	}, {
		name: "repetita.graph", nodes: 4, links: 3, maxDelayMs: 4,
		tree: "n0,n1,1.5,0 n1,n2,2.5,0 n1,n3,0.8,0",
	}, {
		name: "rtt-column.csv", nodes: 4, links: 3, maxDelayMs: 30,
		tree: "hq,agg,10,0 agg,east,20,0 agg,west,5,0", notice: `half the round trip in "rtt_ms"`,
	}, {
		name: "rtt-attribute.gml", nodes: 2, links: 1, maxDelayMs: 40,
		tree: "0,1,40,0", notice: `half the round trip in "rtt"`,
	}, {
		name: "node-list.dot", nodes: 4, links: 3, maxDelayMs: 71,
		tree: "s,a,1,0 a,r1,70,0.1 a,r2,70,0.1",
	}, {
		name: "lan-submillisecond.dot", nodes: 4, links: 3, maxDelayMs: 0.7,
		tree: "s,a,0.2,0 a,r1,0.5,0 a,r2,0.35,0", notice: "read as ms",
	}, {
		name: "networkx-packet-loss.gml", nodes: 3, links: 2, maxDelayMs: 1.1,
		tree: "0,1,0.4,0.01 1,2,0.7,0.01", notice: "read as ms",
	}, {
		name: "shadow-bare-seconds.gml", nodes: 2, links: 1, maxDelayMs: 2000,
		tree: "0,1,2000,0.01", notice: "read as seconds",
	}, {
		name: "json-ends.json", nodes: 3, links: 2, maxDelayMs: 9,
		tree: "a,b,4,0 b,c,5,0",
	}, {
		name: "networkx-edgelist.txt", nodes: 3, links: 2, maxDelayMs: 30,
		tree: "hq,agg,10,0.01 agg,east,20,0.01",
	}, {
		name: "ns2-links.tcl", nodes: 3, links: 2, maxDelayMs: 30,
		tree: "n0,n1,10,0 n1,n2,20,0",
	}, {
		name: "other-text.tcl", nodes: 2, links: 1, maxDelayMs: 20,
		tree: "n0,n1,20,0",
	}, {
		name: "other-xml.gexf", nodes: 3, links: 2, maxDelayMs: 2,
		tree: "a,b,1,0 b,c,1,0",
	}, {
		name: "workbook.xlsx", nodes: 4, links: 3, maxDelayMs: 15,
		tree: "London,Paris,4.5,0.01 Paris,Madrid,10.5,0.005 Paris,Milan,6.25,0.02",
	}, {
		// LibreOffice saved this one: three sheets, a title, merged cells, a formula, and formats for % and µs.
		name: "libreoffice.xlsx", nodes: 4, links: 3, maxDelayMs: 10.617,
		tree: "hq,agg,10,0.005 hq,west,0.75,0.02 agg,east,0.617,0", notice: `"Links" is read, and not "About", "Nodes"`,
	}, {
		name: "name-case.csv", nodes: 5, links: 3, maxDelayMs: 4,
		tree: "London,Paris,4,0.01", notice: `"Paris" and "PARIS" differ only in case`,
	}, {
		name: "name-case.csv", nodes: 5, links: 3, maxDelayMs: 4,
		tree: "London,Paris,4,0.01", notice: `3 of the 5 nodes, which are left out: "PARIS", "Milan", "Rome"`,
	}}
}

func TestMeasuredFilesAreReadRight(t *testing.T) {
	for _, want := range measuredFiles() {
		t.Run(want.name, func(t *testing.T) {
			path := Path("testdata", "inputs", want.name)
			var info topology.Info
			printed := succeed(t, "topo", "info", path, "--delay", "1ms", "--format", "json")
			Must(0, json.Unmarshal([]byte(printed), &info))
			if info.Nodes != want.nodes || info.Links != want.links || *info.MaxDelayMs != want.maxDelayMs {
				t.Errorf("got %d nodes and %d links within %v ms", info.Nodes, info.Links, *info.MaxDelayMs)
			}
			var tree []string
			for _, row := range rowsOf(t, succeed(t, "topo", "convert", path, "--delay", "1ms", "--tree")) {
				tree = append(tree, strings.Join([]string{row["from"], row["to"], row["delay_ms"], row["loss"]}, ","))
			}
			if strings.Join(tree, " ") != want.tree {
				t.Errorf("got the tree %s", tree)
			}
			for _, args := range [][]string{{"topo", "info"}, {"place", "--servers", "1"}} {
				code, _, stderr := call(t, append(args, path, "--delay", "1ms")...)
				if code != 0 || !strings.Contains(stderr, want.notice) {
					t.Errorf("%s: exit %d, and %q lacks %q", args[0], code, stderr, want.notice)
				}
			}
		})
	}
}

func TestTheSheetFlagChoosesASheet(t *testing.T) {
	book := Path("testdata", "inputs", "libreoffice.xlsx")
	code, _, stderr := call(t, "topo", "info", book, "--sheet", "links")
	if code != 0 || strings.Contains(stderr, "About") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	code, _, stderr = call(t, "topo", "info", book, "--sheet", "Edges")
	if code != 2 || !strings.Contains(stderr, `one of "About", "Nodes", "Links"`) {
		t.Errorf("exit %d: %s", code, stderr)
	}
}
