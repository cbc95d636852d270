package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A path with its token replaced by what that stands for.
 *
 * @param query the one in the token, if any
 * @param hasLevels whether the link was made with as many segments as its path has
 * @param keepsFolder whether a relative URL leads from the path as it was sent to the same place as from the real one
 */
record OpenedPath(String path, @Nullable String query, Proof proof, boolean hasLevels, boolean keepsFolder) {
    /** Opens a token for a place; nothing if it was not made for that. */
    interface Tokens {
        Optional<String> open(String token, String place);
    }

    static OpenedPath of(String sent, Tokens tokens) {
        int start = LinkSyntax.findToken(sent);
        if (start < 0) {
            return new OpenedPath(sent, null, Proof.PLAIN, false, true);
        }
        int end = LinkSyntax.tokenEnd(sent, start);
        int slash = sent.indexOf('/', end);
        String rest = slash < 0 ? "" : sent.substring(slash);
        String suffix = sent.substring(end, sent.length() - rest.length());
        String token = sent.substring(start, end);
        String place = sent.substring(0, start) + " ";
        Optional<String> withSuffix =
                suffix.startsWith(LinkSyntax.FOLDER_END) ? Optional.empty() : tokens.open(token, place + suffix);
        String[] plain = withSuffix
                .or(() -> suffix.isEmpty()
                        ? Optional.empty()
                        : tokens.open(token, place).filter(text -> text.startsWith(LinkSyntax.WITH_LEVELS)))
                .orElseThrow(BadLink::altered)
                .split("\\?", 2);
        String query = plain.length == 2 ? plain[1] : null;
        return plain[0].startsWith(LinkSyntax.WITH_LEVELS)
                ? withLevels(
                        plain[0].substring(1),
                        query,
                        LinkSyntax.level(sent, start),
                        withSuffix.isPresent() ? "" : suffix,
                        rest)
                : ofFirstRelease(plain[0], query, rest);
    }

    /** {@code appended} follows the token in its own segment, which has the index {@code level}. */
    private static OpenedPath withLevels(
            String given, @Nullable String query, int level, String appended, String rest) {
        List<String> real = List.of(given.split("/", -1));
        int next = Math.min(level + 1, real.size());
        boolean folder = real.get(next - 1).isEmpty();
        if (folder && !appended.startsWith(LinkSyntax.FOLDER_END)) {
            throw BadLink.altered();
        }
        StringBuilder path =
                new StringBuilder(String.join("/", real.subList(0, next))).append(appended.substring(folder ? 1 : 0));
        boolean follows = appended.isEmpty();
        for (String segment :
                rest.isEmpty() ? List.<String>of() : List.of(rest.substring(1).split("/", -1))) {
            follows &= segment.startsWith(LinkSyntax.MARK)
                    && next < real.size()
                    && !real.get(next).isEmpty();
            path.append('/').append(follows ? real.get(next++) + segment.substring(LinkSyntax.MARK.length()) : segment);
            follows &= segment.equals(LinkSyntax.MARK);
        }
        String built = path.toString();
        return new OpenedPath(built, query, proof(given, built), true, level < real.size());
    }

    static Proof proof(String given, String built) {
        return built.equals(given)
                ? Proof.ENCRYPTED
                : built.startsWith(given.endsWith("/") ? given : given + "/") ? Proof.PARTIAL : Proof.PLAIN;
    }

    private static OpenedPath ofFirstRelease(String given, @Nullable String query, String rest) {
        boolean folder = given.endsWith("/");
        if (folder && rest.isEmpty()) {
            throw BadLink.altered();
        }
        String more = folder ? rest.substring(1) : rest;
        if (query != null && !more.isEmpty()) {
            throw new BadLink("a query that was moved to a longer path");
        }
        return new OpenedPath(given + more, query, more.isEmpty() ? Proof.ENCRYPTED : Proof.PARTIAL, false, false);
    }
}
