package io.gatehouse.markup;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.LuaMatcher;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.config.pattern.PatternBudgetException;
import io.gatehouse.http.ByteStage;
import io.gatehouse.http.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites chosen captures of a Lua pattern as the bytes stream by, going through the text as string.gsub does. */
public final class PatternScanner extends ByteStage {
    /** A match sees this many bytes from its start, however the text arrives. */
    private static final int WINDOW = 16 << 10;

    private static final int FIRST_STEPS = 5_000_000;
    private static final int STEPS_PER_BYTE = 200;

    /** Which captures of a pattern are URLs. */
    public record Rule(LuaPattern pattern, List<Boolean> urls) {
        public static Rule parse(String line) {
            int arrow = line.lastIndexOf("=>");
            if (arrow < 0) {
                throw new InvalidValueException("'" + line + "' has no '=>' with true or false for each capture");
            }
            Rule rule = new Rule(
                    LuaPattern.compile(line.substring(0, arrow).strip()),
                    ValueTypes.BOOLEAN.list("[\\s,]+").parse(line.substring(arrow + 2)));
            if (rule.urls.size() != Math.max(1, rule.pattern.captures())) {
                throw new InvalidValueException("'" + line + "' has " + rule.pattern.captures() + " captures but "
                        + rule.urls.size() + " times true or false");
            }
            return rule;
        }
    }

    private static final Pattern PADDED = Pattern.compile("(?s)(\\s*+[\"']?+)(.*?)([\"']?\\s*+)");

    private final Rule rule;
    private final Links links;
    private final PageText text;
    private final ScanBuffer page;
    private final LuaMatcher matcher;
    private int position;

    public PatternScanner(Rule rule, Links links, PageText text, OutputStream out) {
        super(out);
        this.rule = rule;
        this.links = links;
        this.text = text;
        this.page = new ScanBuffer(out);
        this.matcher = rule.pattern.matcher(FIRST_STEPS);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        page.feed(bytes, offset, count, () -> scan(page.length - WINDOW));
    }

    private void scan(int end) throws IOException {
        while (position < end) {
            int after = rule.pattern.isAnchored() && position > 0 ? -1 : match();
            if (after > position) {
                rewriteCaptures(after);
            }
            matcher.allow((long) STEPS_PER_BYTE * Math.max(1, after - position));
            position = Math.max(after, position + 1);
        }
        page.pass(position);
        // One byte stays, for a frontier to look back on.
        page.dropBefore(position - 1);
        position = Math.min(position, 1);
    }

    private int match() {
        try {
            return matcher.matchAt(
                    page.bytes, position, Math.min(page.length, position + WINDOW), page.length <= position + WINDOW);
        } catch (PatternBudgetException e) {
            throw new Refusal(502, "The application's page is too complex to be rewritten.", e);
        }
    }

    private void rewriteCaptures(int after) throws IOException {
        boolean whole = rule.pattern.captures() == 0;
        for (int i = 0; i < rule.urls.size(); i++) {
            int from = whole ? position : matcher.start(i);
            int to = whole ? after : matcher.end(i);
            if (rule.urls.get(i) && from >= page.sent && to - from <= Links.MAX_LENGTH) {
                rewrite(from, to);
            }
        }
    }

    /** What is around is not known, so quotes stay and the escapes that the capture shows are undone and done again. */
    private void rewrite(int from, int to) throws IOException {
        Matcher parts = PADDED.matcher(page.text(from, to));
        String written = parts.matches() ? parts.group(2) : "";
        int hash = written.indexOf('#');
        String url = hash < 0 ? written : written.substring(0, hash);
        String plain = text.decode(url)
                .replace("\\/", "/")
                .replace("&amp;", "&")
                .replace("\\u0026", "&")
                .replace("\\u003d", "=");
        // Any other backslash may escape the quote after it, which must not become the end of the string.
        String changed = plain.contains("\\") ? null : links.rewrite(plain, text.charsetOf(url));
        if (changed != null) {
            // Part of the result may come from the request's own path, and must not end the string that it stands in.
            for (char c : "'()$".toCharArray()) {
                changed =
                        url.indexOf(c) < 0 ? changed.replace(String.valueOf(c), "%%%02X".formatted((int) c)) : changed;
            }
            changed = url.contains("&amp;") ? changed.replace("&", "&amp;") : changed;
            page.replace(
                    from + parts.start(2),
                    from + parts.start(2) + url.length(),
                    url.contains("\\/") ? changed.replace("/", "\\/") : changed);
        }
    }

    @Override
    public void close() throws IOException {
        scan(page.length);
        page.finish();
        out.close();
    }
}
