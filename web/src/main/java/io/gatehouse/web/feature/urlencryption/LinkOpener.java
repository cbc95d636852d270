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

    /** {@code policies} tells for which filter the link to a decoded path was made. */
    LinkOpener(LinkCipher cipher, Function<String, LinkPolicy> policies, Optional<String> session) {
        this.policies = policies;
        this.cipher = cipher;
        this.session = session;
    }

    OpenedUrl open(LinkNote noted) {
        RequestTarget sent = noted.target();
        OpenedPath place = OpenedPath.of(sent.rawPath(), (token, where) -> text(token, "path", where));
        List<String> pairs = new ArrayList<>(LinkSyntax.pairs(sent.query()));
        List<FormSeal> forms = openForms(take(pairs, LinkSyntax.FORM + "="));
        if (!noted.tokens().isEmpty()) {
            RequestTarget source = openNote(noted.tokens().get(0)).orElseThrow(BadLink::altered);
            Proof proof = OpenedPath.proof(source.rawPath(), place.path());
            List<String> given = proof == Proof.ENCRYPTED ? LinkSyntax.pairs(source.query()) : List.of();
            return opened(place, proof, openPairs(place.path(), pairs, given::contains), forms, Optional.of(source));
        }
        boolean hasSignature = pairs.stream().anyMatch(pair -> pair.startsWith(LinkSyntax.SIGNATURE));
        Predicate<String> signed = verifySignature(sent, pairs);
        List<String> whole = take(pairs, LinkSyntax.QUERY);
        List<Pair> outside = openPairs(place.path(), pairs, signed);
        if (place.hasLevels()) {
            return openWithLevels(place, whole, outside, forms);
        }
        if (whole.size() > (place.proof() == Proof.PLAIN ? 1 : 0)) {
            throw BadLink.altered();
        }
        String inside = whole.isEmpty() ? place.query() : required(whole.get(0), "query", place.path());
        return opened(
                place,
                hasSignature ? Proof.ENCRYPTED : place.proof(),
                fillGaps(inside, true, outside),
                forms,
                Optional.empty());
    }

    /** A script may replace the token's query, but nobody may merely leave it out. */
    private OpenedUrl openWithLevels(OpenedPath place, List<String> marks, List<Pair> outside, List<FormSeal> forms) {
        if (!marks.isEmpty() && (place.query() == null || !marks.equals(List.of(LinkSyntax.SAME_QUERY)))) {
            throw BadLink.altered();
        }
        boolean leftOut = place.query() != null
                && marks.isEmpty()
                && outside.stream().map(Pair::raw).noneMatch(policies.apply(place.path())::isApplications);
        List<Pair> pairs = fillGaps(marks.isEmpty() ? null : place.query(), place.proof() == Proof.ENCRYPTED, outside);
        return opened(place, leftOut ? Proof.PLAIN : place.proof(), pairs, forms, Optional.empty());
    }

    private OpenedUrl opened(
            OpenedPath place, Proof proof, List<Pair> pairs, List<FormSeal> forms, Optional<RequestTarget> source) {
        String query = pairs.isEmpty() ? null : pairs.stream().map(Pair::raw).collect(Collectors.joining("&"));
        return new OpenedUrl(parse(place.path(), query), proof, bound, pairs, forms, place.keepsFolder(), source);
    }

    Optional<RequestTarget> openNote(String token) {
        return text(token, "note", "")
                .map(url -> url.split("\\?", 2))
                .map(url -> parse(url[0], url.length == 2 ? url[1] : null));
    }

    private static RequestTarget parse(String path, @Nullable String query) {
        try {
            return RequestTarget.parse(path, query);
        } catch (Refusal e) {
            throw new BadLink("not a valid path once decrypted");
        }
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

    private static List<Pair> fillGaps(@Nullable String inside, boolean proven, List<Pair> outside) {
        List<Pair> all = new ArrayList<>();
        Iterator<Pair> rest = outside.iterator();
        for (String pair : LinkSyntax.pairs(inside)) {
            if (!pair.equals(LinkSyntax.GAP)) {
                all.add(new Pair(pair, proven));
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
