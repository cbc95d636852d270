package io.gatehouse.markup;

import java.util.Set;

/** Finds the end of an element whose content is not markup. */
final class RawText {
    static final Set<String> ELEMENTS =
            Set.of("script", "style", "textarea", "title", "xmp", "iframe", "noembed", "noframes", "plaintext");

    private static final int LOOK_AHEAD = "</plaintext>".length();

    private final ScanBuffer page;
    private final String element;
    private final String endTag;

    /** In a script: 1 after {@code <!--}, and 2 after a {@code <script} within that, whose end tag is not the end. */
    private int escapes;

    private boolean ended;

    RawText(ScanBuffer page, String element) {
        this.page = page;
        this.element = element;
        this.endTag = "</" + element;
    }

    /** How far the content is known to reach. */
    int read(int from, boolean last) {
        if (element.equals("plaintext")) {
            return page.length;
        }
        for (int at = next(from); at < page.length; at = next(at + 1)) {
            if (!last && at + LOOK_AHEAD > page.length) {
                return at;
            }
            if (page.startsWith(at, "-->")) {
                escapes = 0;
            } else if (isTag(at, endTag)) {
                if (escapes < 2) {
                    ended = true;
                    return at;
                }
                escapes = 1;
            } else if (escapes == 0 && element.equals("script") && page.startsWith(at, "<!--")) {
                escapes = 1;
            } else if (escapes == 1 && isTag(at, "<script")) {
                escapes = 2;
            }
        }
        return page.length;
    }

    boolean hasEnded() {
        return ended;
    }

    private int next(int from) {
        return escapes == 0 ? page.indexOf('<', from) : from;
    }

    private boolean isTag(int at, String start) {
        int after = at + start.length();
        return after < page.length
                && page.startsWith(at, start)
                && (page.bytes[after] == '>' || page.bytes[after] == '/' || ScanBuffer.isSpace(page.bytes[after]));
    }
}
