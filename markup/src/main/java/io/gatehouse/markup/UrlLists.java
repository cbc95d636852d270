package io.gatehouse.markup;

import java.nio.charset.Charset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Values that hold URLs among other text. Each method gives the value with just its URLs rewritten. */
public final class UrlLists {
    private static final Pattern WORD = Pattern.compile("(\\S+)");

    /** A candidate's URL ends at white space, less its trailing commas; its descriptors end at a comma. */
    private static final Pattern CANDIDATE =
            Pattern.compile("([^\\s,](?:[^\\s,]++|,++(?=[^\\s,]))*+)(?:[^,(]++|\\([^)]*+\\)?)*+");

    private static final Pattern REFRESH = Pattern.compile(
            "(?is)\\A\\s*+[\\d.]++(?=[\\s;,])\\s*+[;,]?+\\s*+(?:url\\s*+=\\s*+)?+(?:\"([^\"]*+)|'([^']*+)|(.++))");
    private static final Pattern LINK = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"?|<([^<>]*+)>");

    private UrlLists() {}

    /** As in the ping attribute. */
    public static String words(String value, Links links, Charset charset) {
        return replaceGroups(WORD, value, links, charset);
    }

    public static String srcset(String value, Links links, Charset charset) {
        return replaceGroups(CANDIDATE, value, links, charset);
    }

    /** As in the Refresh header and its meta element. */
    public static String refresh(String value, Links links, Charset charset) {
        return replaceGroups(REFRESH, value, links, charset);
    }

    public static String linkHeader(String value, Links links, Charset charset) {
        return replaceGroups(LINK, value, links, charset);
    }

    private static String replaceGroups(Pattern pattern, String value, Links links, Charset charset) {
        StringBuilder result = new StringBuilder();
        int done = 0;
        for (Matcher found = pattern.matcher(value); found.find(); ) {
            for (int group = 1; group <= found.groupCount(); group++) {
                String changed = found.group(group) == null ? null : links.rewrite(found.group(group), charset);
                if (changed != null) {
                    result.append(value, done, found.start(group)).append(changed);
                    done = found.end(group);
                }
            }
        }
        return result.append(value, done, value.length()).toString();
    }
}
