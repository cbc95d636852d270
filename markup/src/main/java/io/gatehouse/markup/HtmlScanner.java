package io.gatehouse.markup;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.ByteStage;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tags of a page where a browser does, as its bytes stream by. It holds one tag at a time. The libraries that
 * tokenize HTML decode the page first, and so cannot give back its bytes.
 */
public final class HtmlScanner extends ByteStage {
    private static final String CDATA = "<![cdata[";

    private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

    private enum State {
        TEXT,
        TAG,
        RAW_TEXT,
        /** A comment, a declaration or a CDATA section. */
        SKIPPED,
        /** In XML, a declaration up to its end or to the start of its subset. */
        DECLARATION
    }

    private final HtmlHandler handler;
    private final boolean xml;
    private final int maxTag;
    private final ScanBuffer page;
    private final TagReader reader;
    private final Tag tag;
    private State state = State.TEXT;
    private @Nullable RawText rawText;
    private @Nullable OutputStream style;
    private String terminator = ">";
    private int position;
    private int tagStart;
    private int quote;
    private int foreignDepth;
    private boolean textSeen;
    private boolean begun;

    /** A tag of more than {@code maxTag} bytes passes without the handler seeing it. */
    public HtmlScanner(HtmlHandler handler, boolean xml, int maxTag, OutputStream out) {
        super(out);
        this.handler = handler;
        this.xml = xml;
        // Before the root of XML there is no text, though a subset may look like some.
        this.textSeen = xml;
        this.maxTag = maxTag;
        this.page = new ScanBuffer(out);
        this.reader = new TagReader(page);
        this.tag = new Tag(page, reader);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        page.feed(bytes, offset, count, () -> scan(false));
    }

    private void scan(boolean last) throws IOException {
        if (!begun && !last && page.length < BYTE_ORDER_MARK.length()) {
            return;
        }
        position = !begun && page.text(0, Math.min(page.length, 3)).equals(BYTE_ORDER_MARK) ? 3 : position;
        begun = true;
        boolean goesOn = true;
        while (goesOn && position < page.length) {
            goesOn = switch (state) {
                case TEXT -> readText(last);
                case TAG -> readTag();
                case RAW_TEXT -> readRawText(requireNonNull(rawText), last);
                case SKIPPED -> skip(last);
                case DECLARATION -> skipDeclaration();
            };
        }
        int keep = state == State.TAG && tagStart >= 0 && position - tagStart <= maxTag ? tagStart : position;
        page.pass(keep);
        page.dropBefore(keep);
        position -= keep;
        tagStart = Math.max(tagStart - keep, -1);
    }

    private boolean readText(boolean last) throws IOException {
        int at = page.indexOf('<', position);
        noticeText(at);
        position = at;
        if (at == page.length || (!last && at + lookAhead(at) > page.length)) {
            return false;
        }
        int next = at + 1 < page.length ? page.bytes[at + 1] : 0;
        if (ScanBuffer.isLetter(next)
                || (next == '/' && at + 2 < page.length && ScanBuffer.isLetter(page.bytes[at + 2]))) {
            reader.begin(next == '/');
            state = State.TAG;
            tagStart = at;
            position += 2;
        } else if (next == '!' || next == '?' || next == '/') {
            beginSkipping(at);
        } else {
            noticeText(at + 1);
            position++;
        }
        return true;
    }

    private int lookAhead(int at) {
        return page.startsWith(at, "<!") ? CDATA.length() : 3;
    }

    private void noticeText(int to) throws IOException {
        for (int at = position; !textSeen && at < to; at++) {
            int c = page.bytes[at] & 0xff;
            if (!ScanBuffer.isSpace(c)) {
                textSeen = true;
                page.replace(at, at, handler.beforeFirstText(c));
            }
        }
    }

    private void beginSkipping(int at) {
        boolean comment =
                page.startsWith(at, "<!--") && !page.startsWith(at, "<!-->") && !page.startsWith(at, "<!--->");
        terminator = comment ? "-->" : (xml || foreignDepth > 0) && page.startsWith(at, CDATA) ? "]]>" : ">";
        terminator = xml && page.startsWith(at, "<?") ? "?>" : terminator;
        position = at + (comment ? 4 : 2);
        state = xml && terminator.equals(">") ? State.DECLARATION : State.SKIPPED;
    }

    private boolean skipDeclaration() {
        while (state == State.DECLARATION && position < page.length) {
            int c = page.bytes[position++];
            if (quote != 0) {
                quote = c == quote ? 0 : quote;
            } else if (c == '"' || c == '\'') {
                quote = c;
            } else if (c == '>' || c == '[') {
                state = State.TEXT;
            }
        }
        return state == State.TEXT;
    }

    private boolean skip(boolean last) {
        for (; (position = page.indexOf(terminator.charAt(0), position)) < page.length; position++) {
            boolean oddComment = terminator.equals("-->") && page.startsWith(position, "--!>");
            if (oddComment || page.startsWith(position, terminator)) {
                position += oddComment ? 4 : terminator.length();
                state = State.TEXT;
                return true;
            }
            if (!last && position + 4 > page.length) {
                break;
            }
        }
        return false;
    }

    private boolean readTag() throws IOException {
        int end = reader.read(tagStart, position);
        position = end < 0 ? page.length : end;
        if (end < 0) {
            return false;
        }
        if (tagStart >= 0 && end - tagStart <= maxTag) {
            tag.begin(tagStart);
            if (reader.isEndTag()) {
                handler.endTag(tag);
            } else {
                handler.startTag(tag);
            }
            tag.applyEdits();
        }
        enter(reader.name());
        return true;
    }

    /** SVG, MathML and XHTML have tags that close themselves, and there only scripts and styles are raw text. */
    private void enter(String name) throws IOException {
        state = State.TEXT;
        if ((name.equals("svg") || name.equals("math")) && !reader.closesItself()) {
            foreignDepth = Math.max(0, foreignDepth + (reader.isEndTag() ? -1 : 1));
        }
        if (reader.isEndTag() || !RawText.ELEMENTS.contains(name)) {
            return;
        }
        if ((xml || foreignDepth > 0) && (reader.closesItself() || !(name.equals("script") || name.equals("style")))) {
            return;
        }
        state = State.RAW_TEXT;
        rawText = new RawText(page, name);
        if (name.equals("style")) {
            page.pass(position);
            style = handler.style(new ByteStage(OutputStream.nullOutputStream()) {
                @Override
                public void write(byte[] bytes, int offset, int count) throws IOException {
                    page.emit(bytes, offset, count);
                }
            });
        }
    }

    private boolean readRawText(RawText content, boolean last) throws IOException {
        position = content.read(position, last);
        if (style != null) {
            style.write(page.bytes, page.sent, position - page.sent);
            page.sent = position;
        }
        if (content.hasEnded()) {
            closeStyle();
            state = State.TEXT;
        }
        return content.hasEnded();
    }

    private void closeStyle() throws IOException {
        if (style != null) {
            style.close();
            style = null;
        }
    }

    @Override
    public void close() throws IOException {
        scan(true);
        closeStyle();
        if (state == State.TEXT) {
            page.replace(page.length, page.length, handler.atEnd());
        }
        page.finish();
        out.close();
    }
}
