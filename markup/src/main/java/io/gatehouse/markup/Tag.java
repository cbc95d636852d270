package io.gatehouse.markup;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A start or end tag, valid during one call of the handler. Attributes are told by their index. */
public final class Tag {
    private record Edit(int from, int to, String text) {}

    private final ScanBuffer page;
    private final TagReader reader;
    private final List<Edit> edits = new ArrayList<>();
    private int start;
    private String name = "";

    Tag(ScanBuffer page, TagReader reader) {
        this.page = page;
        this.reader = reader;
    }

    void begin(int tagStart) {
        start = tagStart;
        name = reader.name();
        edits.clear();
    }

    /** In lower case. */
    public String name() {
        return name;
    }

    public int attributeCount() {
        return reader.attributeCount();
    }

    /** In lower case. */
    public String attributeName(int index) {
        return reader.word(start + reader.nameStart(index), start + reader.nameEnd(index));
    }

    /** The first of that name, as in a browser; -1 if there is none. */
    public int find(String attribute) {
        for (int i = 0; i < attributeCount(); i++) {
            if (reader.nameEnd(i) - reader.nameStart(i) == attribute.length()
                    && page.startsWith(start + reader.nameStart(i), attribute)) {
                return i;
            }
        }
        return -1;
    }

    /** As it is written, without its quotes; each character stands for a byte. Empty for the index -1. */
    public String written(int index) {
        return index < 0 ? "" : page.text(start + reader.valueStart(index), start + reader.valueEnd(index));
    }

    /** Whether the value is that word, in any letter case. */
    public boolean has(String attribute, String word) {
        return written(find(attribute)).strip().equalsIgnoreCase(word);
    }

    /** Gives an attribute a new value, which this escapes. */
    public void set(int index, String text) {
        int from = start + reader.valueStart(index);
        int to = start + reader.valueEnd(index);
        int before = page.bytes[from - 1];
        if (reader.valueStart(index) == reader.nameEnd(index)) {
            edits.add(new Edit(from, to, "=\"" + PageText.escape(text, '"') + "\""));
        } else if (before == '"' || before == '\'') {
            edits.add(new Edit(from, to, PageText.escape(text, (char) before)));
        } else {
            edits.add(new Edit(from, to, "\"" + PageText.escape(text, '"') + "\""));
        }
    }

    public void add(String attribute, String text) {
        int at = start + reader.tagNameEnd();
        edits.add(new Edit(at, at, " " + attribute + "=\"" + PageText.escape(text, '"') + "\""));
    }

    public void insertBefore(String markup) {
        edits.add(new Edit(start, start, markup));
    }

    void applyEdits() throws IOException {
        if (edits.size() > 1) {
            edits.sort(Comparator.comparingInt(Edit::from));
        }
        for (Edit edit : edits) {
            page.replace(edit.from, edit.to, edit.text);
        }
    }
}
