package io.gatehouse.markup;

import java.util.Arrays;
import java.util.Locale;

/** Reads one tag as HTML's tokenizer does, resuming where its bytes ran out. Places count from the tag's start. */
final class TagReader {
    private static final int MAX_ATTRIBUTES = 1000;
    private static final int MAX_WORD = 32;

    private enum State {
        TAG_NAME,
        BETWEEN,
        NAME,
        AFTER_NAME,
        BEFORE_VALUE,
        QUOTED,
        UNQUOTED
    }

    private final ScanBuffer page;

    /** Names repeat, so the last one of each hash is kept instead of being made again. */
    private final String[] words = new String[256];

    /** For each attribute: start and end of its name, start and end of its value. */
    private int[] places = new int[64];

    private int used;
    private State state = State.TAG_NAME;
    private String name = "";
    private int tagNameStart;
    private int tagNameEnd;
    private int quote;
    private boolean afterSlash;

    TagReader(ScanBuffer page) {
        this.page = page;
    }

    void begin(boolean endTag) {
        state = State.TAG_NAME;
        tagNameStart = endTag ? 2 : 1;
        used = 0;
        afterSlash = false;
    }

    /** The index after the tag, or -1 if it goes on. {@code start} is negative once the tag's start is forgotten. */
    int read(int start, int from) {
        byte[] bytes = page.bytes;
        int end = page.length;
        for (int at = from; at < end; at++) {
            if (state == State.QUOTED) {
                at = page.indexOf(quote, at);
                places[used - 1] = at - start;
                state = at < end ? State.BETWEEN : state;
            } else if (state == State.TAG_NAME || state == State.NAME) {
                boolean ofTag = state == State.TAG_NAME;
                while (at < end && !endsName(bytes[at], ofTag)) {
                    at++;
                }
                if (at < end) {
                    endName(start, at--, ofTag);
                }
            } else if (bytes[at] == '>') {
                if (state == State.BEFORE_VALUE || state == State.UNQUOTED) {
                    placeValue(state == State.UNQUOTED ? places[used - 2] : at - start, at - start);
                }
                return at + 1;
            } else {
                step(bytes[at], at - start);
            }
        }
        return -1;
    }

    private static boolean endsName(int c, boolean ofTag) {
        return c <= '>' && (c == '>' || c == '/' || ScanBuffer.isSpace(c) || (c == '=' && !ofTag));
    }

    private void endName(int start, int at, boolean ofTag) {
        if (ofTag) {
            tagNameEnd = at - start;
            name = start < 0 ? "" : word(start + tagNameStart, at);
            state = State.BETWEEN;
        } else {
            places[used - 3] = at - start;
            placeValue(at - start, at - start);
            state = State.AFTER_NAME;
        }
    }

    private void step(int c, int place) {
        afterSlash = c == '/' && (state == State.BETWEEN || state == State.AFTER_NAME);
        if (ScanBuffer.isSpace(c)) {
            if (state == State.UNQUOTED) {
                places[used - 1] = place;
                state = State.BETWEEN;
            }
        } else if (state == State.BEFORE_VALUE) {
            quote = c;
            state = c == '"' || c == '\'' ? State.QUOTED : State.UNQUOTED;
            places[used - 2] = state == State.QUOTED ? place + 1 : place;
        } else if (afterSlash) {
            state = State.BETWEEN;
        } else if (state == State.AFTER_NAME && c == '=') {
            state = State.BEFORE_VALUE;
        } else if (state != State.UNQUOTED) {
            // Beyond the limit, the last attribute gives way to the next.
            used = Math.min(used + 4, 4 * MAX_ATTRIBUTES);
            places = used > places.length ? Arrays.copyOf(places, 2 * places.length) : places;
            places[used - 4] = place;
            state = State.NAME;
        }
    }

    private void placeValue(int start, int end) {
        places[used - 2] = start;
        places[used - 1] = end;
    }

    /** In lower case; empty if it is longer than any name that matters. */
    String word(int from, int to) {
        if (to - from > MAX_WORD) {
            return "";
        }
        int hash = 0;
        for (int at = from; at < to; at++) {
            hash = 31 * hash + (page.bytes[at] | 32);
        }
        String known = words[hash & 255];
        if (known == null || known.length() != to - from || !page.startsWith(from, known)) {
            known = page.text(from, to).toLowerCase(Locale.ROOT);
            words[hash & 255] = known;
        }
        return known;
    }

    String name() {
        return name;
    }

    boolean isEndTag() {
        return tagNameStart == 2;
    }

    boolean closesItself() {
        return afterSlash;
    }

    int tagNameEnd() {
        return tagNameEnd;
    }

    int attributeCount() {
        return used / 4;
    }

    int nameStart(int index) {
        return places[4 * index];
    }

    int nameEnd(int index) {
        return places[4 * index + 1];
    }

    int valueStart(int index) {
        return places[4 * index + 2];
    }

    int valueEnd(int index) {
        return places[4 * index + 3];
    }
}
