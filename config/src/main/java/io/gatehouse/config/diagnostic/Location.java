package io.gatehouse.config.diagnostic;

/** A place in a configuration file. Line 0 means the file as a whole. */
public record Location(String file, int line) {

    public Location plusLines(int lines) {
        return new Location(file, line + lines);
    }

    @Override
    public String toString() {
        return line > 0 ? file + ":" + line : file;
    }
}
