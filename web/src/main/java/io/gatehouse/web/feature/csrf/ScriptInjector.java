package io.gatehouse.web.feature.csrf;

import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.Tag;
import java.util.regex.Pattern;

/**
 * Puts the script before everything that can make a request, but after what must come first: the doctype, the opening
 * of html and head, and the charset.
 */
final class ScriptInjector implements HtmlHandler {
    /** Policies under which another origin would see the page's query in the Referer. */
    static final Pattern TELLS_THE_QUERY = Pattern.compile("(?i).*(unsafe-url|no-referrer-when-downgrade|always).*");

    static final String DISCREET = "strict-origin-when-cross-origin";

    private final boolean idInAddress;
    private String script;

    ScriptInjector(String script, boolean idInAddress) {
        this.script = script;
        this.idInAddress = idInAddress;
    }

    @Override
    public void startTag(Tag tag) {
        boolean meta = tag.name().equals("meta");
        if (!script.isEmpty()
                && !tag.name().equals("html")
                && !tag.name().equals("head")
                && !(meta && (tag.find("charset") >= 0 || tag.has("http-equiv", "content-type")))) {
            tag.insertBefore(take());
        }
        int policy = idInAddress ? tag.find(meta && tag.has("name", "referrer") ? "content" : "referrerpolicy") : -1;
        if (policy >= 0 && TELLS_THE_QUERY.matcher(tag.written(policy).strip()).matches()) {
            tag.set(policy, DISCREET);
        }
    }

    @Override
    public void endTag(Tag tag) {
        if (!script.isEmpty()) {
            tag.insertBefore(take());
        }
    }

    /** Old applications send JSON as text/html. */
    @Override
    public String beforeFirstText(int firstByte) {
        String once = take();
        return firstByte == '{' || firstByte == '[' ? "" : once;
    }

    private String take() {
        String once = script;
        script = "";
        return once;
    }
}
