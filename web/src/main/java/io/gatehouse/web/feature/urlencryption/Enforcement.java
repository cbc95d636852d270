package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import io.gatehouse.web.feature.urlencryption.OpenedUrl.Pair;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides whether the application gave out a URL. Its checks throw {@link BadLink}. */
record Enforcement(LinkPolicy policy, List<RequestTarget> entryPoints) {
    boolean isExempt(RequestTarget target) {
        return policy.plain().test(target.path(), target.query())
                && target.otherReadings().stream()
                        .allMatch(path -> policy.plain().test(path, target.query()));
    }

    /** {@code pathIsFixed} where the filter's mapping allows no other path. */
    void checkUrl(OpenedUrl url, boolean pathIsFixed) {
        RequestTarget target = url.target();
        List<RequestTarget> entries = entryPoints.stream()
                .filter(entry -> entry.path().equals(target.path()))
                .toList();
        List<String> plain = unproven(url.pairs());
        boolean nothingSealed =
                url.proof() != Proof.ENCRYPTED && url.pairs().stream().noneMatch(Pair::proven);
        if (nothingSealed
                && entries.stream().anyMatch(entry -> plain.isEmpty() || plain.equals(protectedPairs(entry)))) {
            return;
        }
        List<FormSeal> forms = leadingTo(url, url.forms());
        List<String> unknown = unknown(plain, forms);
        // A form that is sent by GET drops the query of its action, and with it a signature or a note.
        if (url.proof().compareTo(policy.demanded()) < 0 && !pathIsFixed && forms.isEmpty()) {
            throw new BadLink(
                    entries.isEmpty() || plain.isEmpty()
                            ? url.proof() == Proof.PLAIN ? "a plain path" : "a path that is only partly encrypted"
                            : "an entry point with " + names(plain),
                    need(Need.Path.ENTRY, unknown));
        }
        checkSession(url.bound() || policy.stable().test(target.path(), target.query()));
        checkFields(
                Stream.concat(unknown.stream(), url.dropped().stream().filter(policy::protects))
                        .toList(),
                "");
    }

    void checkBody(OpenedUrl url, OpenedBody body) {
        checkSession(body.bound());
        checkFields(unknown(unproven(body.pairs()), leadingTo(url, body.forms())), " in the body");
    }

    private void checkSession(boolean bound) {
        if (policy.sticky() && !bound) {
            throw new BadLink("a link that is not bound to the session");
        }
    }

    /** All fields must be of one form, so that two forms cannot be mixed. */
    private static List<String> unknown(List<String> plain, List<FormSeal> forms) {
        return forms.stream()
                .map(form ->
                        plain.stream().filter(pair -> !isFieldOf(form, pair)).toList())
                .min(Comparator.comparingInt(List::size))
                .orElse(plain);
    }

    private static void checkFields(List<String> unknown, String where) {
        if (!unknown.isEmpty()) {
            throw new BadLink(names(unknown) + where, need(Need.Path.NONE, unknown));
        }
    }

    /** A parameter without a value may be a secret, or differ each time. So it is not kept, and its path is freed instead. */
    static Need need(Need.Path path, List<String> pairs) {
        List<String> names = pairs.stream()
                .flatMap(pair -> Stream.of(pair.split(";(?=[^;]*=)")))
                .map(pair -> pair.contains("=") || pair.matches("[a-zA-Z_-]{1,16}") ? LinkPolicy.nameOf(pair) : "")
                .distinct()
                .sorted()
                .toList();
        return names.size() <= Need.MAX_NAMES && names.stream().allMatch(Need::isName)
                ? new Need(path, names)
                : new Need(Need.Path.PLAIN, List.of());
    }

    /** A browser encodes a semicolon, and some back ends would start another field at a plain one. */
    private static boolean isFieldOf(FormSeal form, String pair) {
        return !pair.contains(";") && UrlEncoded.parse(pair).stream().allMatch(form::allows);
    }

    private List<FormSeal> leadingTo(OpenedUrl url, List<FormSeal> forms) {
        return forms.stream().filter(form -> form.leadsTo(url.action(policy))).toList();
    }

    private List<String> unproven(List<Pair> pairs) {
        return pairs.stream()
                .filter(pair -> !pair.proven())
                .map(Pair::raw)
                .filter(policy::protects)
                .toList();
    }

    private List<String> protectedPairs(RequestTarget entry) {
        return LinkSyntax.pairs(entry.query()).stream().filter(policy::protects).toList();
    }

    /** Values may be secrets, and so may a name without one. */
    private static String names(List<String> pairs) {
        return "plain parameters: "
                + pairs.stream()
                        .map(pair -> pair.contains("=") ? LinkPolicy.nameOf(pair) : "(no name)")
                        .distinct()
                        .sorted()
                        .limit(10)
                        .collect(Collectors.joining(", "));
    }
}
