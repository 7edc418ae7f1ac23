package format

import (
	"bytes"

	"pgmsim/internal/base/badinput"
)

// This file knows formats that are not read, so that none of them gets another format's error.

const (
	exportAdvice   = "export the network as GraphML, or as CSV with the header from,to,delay_ms,loss"
	tableAdvice    = "put its links in a CSV file with the header from,to,delay_ms,loss"
	workbookAdvice = "save it as xlsx or CSV"
	unpackAdvice   = "unpack it first"
)

func notRead(what, advice string) error {
	return badinput.Errorf("this is %s, a format that pgmsim does not read; %s", what, advice)
}

type foreignFormat struct{ signature, what, advice string }

func refuseBinary(content []byte) error {
	for _, f := range []foreignFormat{
		{signature: "\xd0\xcf\x11\xe0", what: "an xls workbook, or one with a password", advice: workbookAdvice},
		{signature: "\x1f\x8b", what: "a gzip archive", advice: unpackAdvice},
		{signature: "BZh91AY", what: "a bzip2 archive", advice: unpackAdvice},
		{signature: "\xfd7zXZ", what: "an xz archive", advice: unpackAdvice},
		{signature: "\x28\xb5\x2f\xfd", what: "a zstd archive", advice: unpackAdvice},
		{signature: "7z\xbc\xaf", what: "a 7z archive", advice: unpackAdvice},
		{signature: "%PDF-", what: "PDF", advice: tableAdvice},
		{signature: "\x89PNG", what: "a PNG picture", advice: tableAdvice},
		{signature: "PAR1\x15", what: "Parquet", advice: tableAdvice},
		{signature: "SQLite format 3", what: "an SQLite database", advice: tableAdvice},
		{signature: "\x93NUMPY", what: "a NumPy array", advice: "write it with numpy.savetxt"},
		{signature: "MATLAB 5.0", what: "a MATLAB file", advice: "write it with writematrix"},
		{signature: "\x80\x04\x95", what: "a Python pickle", advice: exportAdvice},
		{signature: "\x80\x05\x95", what: "a Python pickle", advice: exportAdvice},
	} {
		if bytes.HasPrefix(content, []byte(f.signature)) {
			return badinput.Errorf("not a text file: %w", notRead(f.what, f.advice))
		}
	}
	return nil
}

func refuseForeignText(h head) error {
	const (
		python = `(?m)^(from [\w.]+ import |import [\w.]+( as \w+)?(, [\w. ,]+)?$)|^\s*\w+\.(addLink|add_edge)\(`
		ping   = `^PING \S+ .*bytes|^Pinging \S+ .*bytes|^traceroute to |(?m)^HOST: .*Loss%|xmt/rcv/%loss`
	)
	for _, f := range []foreignFormat{
		{signature: `^version https://git-lfs`, what: "a Git LFS pointer", advice: "fetch the file with git lfs pull"},
		{signature: `(?i)^nodedef>`, what: "GDF", advice: exportAdvice},
		{signature: `(?i)^dl[\s,]+n\w*\s*=`, what: "UCINET DL", advice: exportAdvice},
		{signature: `(?i)^\*node (data|properties)`, what: "Netdraw VNA", advice: exportAdvice},
		{signature: `^%%MatrixMarket`, what: "Matrix Market", advice: exportAdvice},
		{signature: opening + `LEDA\.GRAPH`, what: "LEDA", advice: exportAdvice},
		{signature: `^\(tlp\s`, what: "Tulip's TLP", advice: exportAdvice},
		{signature: `^>>(di)?(graph|sparse)6<<`, what: "graph6 or sparse6", advice: exportAdvice},
		{signature: `^(c( .*)?\n)*p [a-z]{2,} \d+ \d+`, what: "DIMACS", advice: exportAdvice},
		{signature: `^1( +[^\d\s].*)?\n(\d+.*\n)*#\n\d+ \d+`, what: "Trivial Graph Format", advice: exportAdvice},
		{signature: `^(graph|flowchart) (TD|TB|LR|RL|BT)\b`, what: "a Mermaid chart", advice: tableAdvice},
		{signature: `^\{\\rtf`, what: "rich text", advice: "save it as plain text"},
		{signature: `^DEMANDS \d+\n`, what: "REPETITA's list of demands", advice: "give the .graph file"},
		{signature: `(?m)^\s*(network|module) \w+\s*(extends \w+\s*)?\{`, what: "OMNeT++ NED", advice: tableAdvice},
		{signature: `(?m)^#include\s*["<]`, what: "a C or C++ program", advice: tableAdvice},
		{signature: python, what: "a Python script", advice: tableAdvice},
		{signature: `(?m)^(set \S+ [\[{"$]|proc \S+ \{)`, what: "Tcl with no ns-2 links", advice: tableAdvice},
		{signature: `^#!/`, what: "a script", advice: tableAdvice},
		{signature: ping, what: "the output of ping, fping, traceroute or mtr", advice: tableAdvice},
	} {
		if h.matches(f.signature) {
			return notRead(f.what, f.advice)
		}
	}
	// A table's titles may look like YAML too.
	if h.matches(`^(\s+|#.*)*(---|(- )?[\w.-]+:( .*)?)\n(\s+|#.*)*(- |[\w.-]+:(\s|$))`) && !isMarkedTable(string(h)) {
		return notRead("YAML", "give a config to pgmsim run, or for a network "+tableAdvice)
	}
	return nil
}
