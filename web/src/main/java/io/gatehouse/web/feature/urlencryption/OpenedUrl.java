package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import java.util.List;

/**
 * A request's URL as the application wrote it, and how much of it is known to come from there.
 *
 * @param bound whether all of its tokens belong to the request's session
 */
record OpenedUrl(RequestTarget target, Proof proof, boolean bound, List<Pair> pairs, List<FormSeal> forms) {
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
