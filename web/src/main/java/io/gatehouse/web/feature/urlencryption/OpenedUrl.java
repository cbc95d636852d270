package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import java.util.List;
import java.util.Optional;

/**
 * A request's URL as the application wrote it, and how much of it is known to come from there.
 *
 * @param bound whether all of its tokens belong to the request's session
 * @param keepsFolder whether relative URLs lead from the URL as it was sent to the same places as from the real one
 * @param source the link that it was made from, by report-only's note
 */
record OpenedUrl(
        RequestTarget target,
        Proof proof,
        boolean bound,
        List<Pair> pairs,
        List<FormSeal> forms,
        boolean keepsFolder,
        Optional<RequestTarget> source) {
    /** Whoever has a link to a page may ask for its path with another query, as the page's own script does. */
    OpenedUrl from(OpenedUrl referer, LinkPolicy policy) {
        return proof != Proof.ENCRYPTED
                        && referer.proof == Proof.ENCRYPTED
                        && policy.url() == UrlMode.ENCRYPTED
                        && referer.target.rawPath().equals(target.rawPath())
                        && pairs.stream().map(Pair::raw).anyMatch(policy::isApplications)
                ? new OpenedUrl(target, Proof.ENCRYPTED, bound && referer.bound, pairs, forms, keepsFolder, source)
                : this;
    }

    /** The parameters of its source that a script has taken out or changed. */
    List<String> dropped() {
        return source.filter(link -> link.rawPath().equals(target.rawPath())).stream()
                .flatMap(link -> LinkSyntax.pairs(link.query()).stream())
                .filter(pair -> !pairs.contains(new Pair(pair, true)))
                .toList();
    }

    /** A parameter as it is sent, percent-encoded. */
    record Pair(String raw, boolean proven) {}

    /** The action of a form that was sent to this URL, as far as a client cannot choose it. */
    String action(LinkPolicy policy) {
        return FormSeal.action(
                target.rawPath(),
                pairs.stream().filter(Pair::proven).map(Pair::raw).toList(),
                policy);
    }
}
