package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.tokens.links.LinkCipher;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import io.gatehouse.web.feature.urlencryption.OpenedUrl.Pair;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Undoes what a {@link LinkSealer} did, for one URL. Throws {@link BadLink}. */
final class LinkOpener {
    /** Each costs a decryption. */
    private static final int MAX_TOKENS = 200;

    private final Function<String, LinkPolicy> policies;
    private final LinkCipher cipher;
    private final Optional<String> session;
    private boolean bound = true;
    private int tokens;

    /** The decrypted path, with its query if that was in the same token. */
    private record Place(String path, @Nullable String query, Proof proof) {}

    /** {@code policies} tells for which filter the link to a decoded path was made. */
    LinkOpener(LinkCipher cipher, Function<String, LinkPolicy> policies, Optional<String> session) {
        this.policies = policies;
        this.cipher = cipher;
        this.session = session;
    }

    OpenedUrl open(RequestTarget sent) {
        Place place = openPath(sent.rawPath());
        List<String> pairs = new ArrayList<>(LinkSyntax.pairs(sent.query()));
        List<FormSeal> forms = openForms(take(pairs, LinkSyntax.FORM + "="));
        boolean hasSignature = pairs.stream().anyMatch(pair -> pair.startsWith(LinkSyntax.SIGNATURE));
        Predicate<String> signed = verifySignature(sent, pairs);
        List<String> whole = take(pairs, LinkSyntax.QUERY);
        if (whole.size() > (place.proof == Proof.PLAIN ? 1 : 0)) {
            throw BadLink.altered();
        }
        String inside = whole.isEmpty() ? place.query : required(whole.get(0), "query", place.path);
        List<Pair> opened = fillGaps(inside, openPairs(place.path, pairs, signed));
        String query = opened.isEmpty() ? null : opened.stream().map(Pair::raw).collect(Collectors.joining("&"));
        try {
            return new OpenedUrl(
                    RequestTarget.parse(place.path, query),
                    hasSignature ? Proof.ENCRYPTED : place.proof,
                    bound,
                    opened,
                    forms);
        } catch (Refusal e) {
            throw new BadLink("not a valid path once decrypted");
        }
    }

    private Place openPath(String sent) {
        int start = LinkSyntax.findToken(sent);
        if (start < 0) {
            return new Place(sent, null, Proof.PLAIN);
        }
        int end = LinkSyntax.tokenEnd(sent, start);
        int slash = sent.indexOf('/', end);
        String rest = slash < 0 ? "" : sent.substring(slash);
        String[] plain = required(
                        sent.substring(start, end),
                        "path",
                        sent.substring(0, start) + " " + sent.substring(end, sent.length() - rest.length()))
                .split("\\?", 2);
        boolean folder = plain[0].endsWith("/");
        if (folder && rest.isEmpty()) {
            throw BadLink.altered();
        }
        rest = folder ? rest.substring(1) : rest;
        if (plain.length == 2 && !rest.isEmpty()) {
            throw new BadLink("a query that was moved to a longer path");
        }
        return new Place(
                plain[0] + rest, plain.length == 2 ? plain[1] : null, rest.isEmpty() ? Proof.ENCRYPTED : Proof.PARTIAL);
    }

    /** Returns which parameters a signature covers. */
    private Predicate<String> verifySignature(RequestTarget sent, List<String> pairs) {
        List<String> signatures = take(pairs, LinkSyntax.SIGNATURE);
        if (signatures.isEmpty()) {
            return pair -> false;
        }
        LinkPolicy policy = policies.apply(sent.path());
        if (signatures.size() > 1
                || open(signatures.get(0), binding -> LinkSealer.signedText(policy, binding, sent.rawPath(), pairs))
                        .isEmpty()) {
            throw BadLink.altered();
        }
        return policy::protects;
    }

    List<Pair> openPairs(String path, List<String> pairs, Predicate<String> signed) {
        return pairs.stream()
                .map(pair -> openPair(path, pair)
                        .map(plain -> new Pair(plain, true))
                        .orElseGet(() -> new Pair(pair, signed.test(pair))))
                .toList();
    }

    /** A value that only looks like a token is the client's own text. */
    private Optional<String> openPair(String path, String pair) {
        if (pair.startsWith(LinkSyntax.PAIR)) {
            return Optional.of(required(pair.substring(LinkSyntax.PAIR.length()), "pair", path));
        }
        String name = LinkSyntax.rawName(pair);
        String start = name + "=" + LinkSyntax.MARK;
        return pair.startsWith(start)
                ? text(pair.substring(start.length()), "value", path + "?" + name)
                        .map(value -> name + value)
                : Optional.empty();
    }

    /** A seal that does not open permits nothing, and so needs no refusal of its own. */
    List<FormSeal> openForms(List<String> seals) {
        return seals.stream()
                .flatMap(seal -> open(seal, binding -> LinkSyntax.context("form", binding, "")).stream())
                .map(FormSeal::read)
                .toList();
    }

    boolean isBound() {
        return bound;
    }

    private static List<Pair> fillGaps(@Nullable String inside, List<Pair> outside) {
        List<Pair> all = new ArrayList<>();
        Iterator<Pair> rest = outside.iterator();
        for (String pair : LinkSyntax.pairs(inside)) {
            if (!pair.equals(LinkSyntax.GAP)) {
                all.add(new Pair(pair, true));
            } else if (rest.hasNext()) {
                all.add(rest.next());
            }
        }
        rest.forEachRemaining(all::add);
        return all;
    }

    private static List<String> take(List<String> pairs, String start) {
        List<String> values = pairs.stream()
                .filter(pair -> pair.startsWith(start))
                .map(pair -> pair.substring(start.length()))
                .toList();
        pairs.removeIf(pair -> pair.startsWith(start));
        return values;
    }

    private String required(String token, String use, String place) {
        return text(token, use, place).orElseThrow(BadLink::altered);
    }

    private Optional<String> text(String token, String use, String place) {
        return open(token, binding -> LinkSyntax.context(use, binding, place))
                .map(bytes -> new String(bytes, ISO_8859_1));
    }

    private Optional<byte[]> open(String token, UnaryOperator<String> context) {
        if (++tokens > MAX_TOKENS) {
            throw new BadLink("more than " + MAX_TOKENS + " encrypted parts");
        }
        return session.flatMap(own -> cipher.open(token, context.apply(own))).or(() -> {
            Optional<byte[]> forAnyone = cipher.open(token, context.apply(""));
            bound &= forAnyone.isEmpty();
            return forAnyone;
        });
    }
}
