// Package version names this build.
package version

import "runtime/debug"

// release is set by the Makefile, from git.
var release string

// String returns the release, or else what the Go tool knows of the build.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
