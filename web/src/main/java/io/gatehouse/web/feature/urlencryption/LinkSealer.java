package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.tokens.links.LinkCipher;
import io.gatehouse.tokens.links.LinkCipher.Format;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes the link for one URL.
 *
 * @param session what the link is bound to; empty for any session
 */
record LinkSealer(Coverage.Spot spot, LinkCipher cipher, Format format, String session) {
    String seal(String path, @Nullable String query) {
        LinkPolicy policy = spot.policy();
        if (policy.reportOnly()) {
            String url = query == null ? path : path + "?" + query;
            return url.length() > LinkNote.MAX_URL ? url : LinkNote.append(url, token(url, "note", ""));
        }
        boolean hidesPath = policy.url() == UrlMode.ENCRYPTED && !spot.exact();
        List<String> outside = new ArrayList<>(2);
        String inside = null;
        if (policy.query().whole()) {
            inside = divide(query, outside);
        } else {
            LinkSyntax.pairs(query).forEach(pair -> outside.add(sealPair(path, pair)));
        }
        if (hidesPath) {
            if (inside != null) {
                outside.add(0, LinkSyntax.QUERY + LinkSyntax.SAME_QUERY);
            }
            return LinkSyntax.withQuery(sealPath(path, inside), outside);
        }
        if (inside != null) {
            outside.add(0, LinkSyntax.QUERY + token(inside, "query", path));
        }
        if (policy.url() == UrlMode.SIGNED) {
            outside.add(LinkSyntax.SIGNATURE + cipher.sign(signedText(policy, session, path, outside)));
        }
        return LinkSyntax.withQuery(path, outside);
    }

    static String signedText(LinkPolicy policy, String session, String path, List<String> pairs) {
        return LinkSyntax.context(
                "signature",
                session,
                LinkSyntax.withQuery(
                        path, pairs.stream().filter(policy::protects).toList()));
    }

    /** The protected parameters, with gaps that keep the places of the others; null if there are none. */
    private @Nullable String divide(@Nullable String query, List<String> outside) {
        List<String> pairs = LinkSyntax.pairs(query);
        for (int i = 0; i < pairs.size(); i++) {
            if (!pairs.get(i).isEmpty() && !spot.policy().protects(pairs.get(i))) {
                outside.add(pairs.set(i, LinkSyntax.GAP));
            }
        }
        return outside.size() == pairs.size() ? null : outside.isEmpty() ? query : String.join("&", pairs);
    }

    /**
     * The token takes the place of the first hidden segment, and a mark that of each further one, so that relative URLs
     * lead where they would without encryption. The query goes into the token, so that it cannot be moved.
     */
    private String sealPath(String path, @Nullable String query) {
        int from = spot.extension().isEmpty() ? slashAfter(path, spot.plainSegments()) : path.lastIndexOf('/');
        String start = path.substring(0, from) + "/" + LinkSyntax.MARK;
        StringBuilder link = new StringBuilder(start)
                .append(token(
                        LinkSyntax.WITH_LEVELS + (query == null ? path : path + "?" + query),
                        "path",
                        start + " " + spot.extension()))
                .append(from + 1 == path.length() ? LinkSyntax.FOLDER_END : spot.extension());
        for (int at = path.indexOf('/', from + 1); at >= 0; at = path.indexOf('/', at + 1)) {
            link.append('/').append(at + 1 < path.length() ? LinkSyntax.MARK : "");
        }
        return link.toString();
    }

    /** The path's length if it ends there. */
    private static int slashAfter(String path, int segments) {
        int at = 0;
        for (int i = 0; i < segments && at >= 0; i++) {
            at = path.indexOf('/', at + 1);
        }
        return at < 0 ? path.length() : at;
    }

    private String sealPair(String path, String pair) {
        QueryRule rule = spot.policy().query();
        if (!rule.isSet() || !spot.policy().protects(pair)) {
            return pair;
        }
        QueryRule.Part part = rule.partOf(LinkPolicy.nameOf(pair));
        String name = LinkSyntax.rawName(pair);
        if (part == QueryRule.Part.VALUE) {
            return name + "=" + LinkSyntax.MARK + token(pair.substring(name.length()), "value", path + "?" + name);
        }
        return part == null && spot.policy().url() == UrlMode.SIGNED
                ? pair
                : LinkSyntax.PAIR + token(pair, "pair", path);
    }

    String sealForm(byte[] digests) {
        return cipher.seal(format, digests, LinkSyntax.context("form", session, ""));
    }

    private String token(String plain, String use, String place) {
        return cipher.seal(format, plain.getBytes(ISO_8859_1), LinkSyntax.context(use, session, place));
    }
}
