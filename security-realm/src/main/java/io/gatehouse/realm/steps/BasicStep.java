package io.gatehouse.realm.steps;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.Users;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;

/** HTTP Basic authentication. */
public record BasicStep(Users users) implements LoginStep {
    /** The output that marks a login made this way. */
    public static final String MARK = "gatehouse.basic";

    public record Credentials(String user, String password) {
        /** Nothing unless the header is a well-formed Basic one. */
        public static Optional<Credentials> of(String authorization) {
            String[] header = authorization.strip().split("\\s+", 2);
            try {
                byte[] bytes = header.length == 2 && header[0].equalsIgnoreCase("Basic")
                        ? Base64.getDecoder().decode(header[1])
                        : new byte[0];
                String text = new String(bytes, UTF_8);
                String[] pair = (text.contains("\uFFFD") ? new String(bytes, ISO_8859_1) : text).split(":", 2);
                return pair.length == 2 ? Optional.of(new Credentials(pair[0], pair[1])) : Optional.empty();
            } catch (IllegalArgumentException notBase64) {
                return Optional.empty();
            }
        }

        @Override
        public String toString() {
            return "Basic credentials";
        }
    }

    @Override
    public Outcome run(StepContext context) {
        Dialog challenge = Dialog.of(
                        "AuthBasicDialog",
                        "title." + context.method(),
                        Dialog.Element.of(Dialog.Kind.INFO, "basic", "info.basic"))
                .withStatus(
                        401, Map.of("WWW-Authenticate", "Basic realm=\"" + context.realm() + "\", charset=\"UTF-8\""));
        Optional<Credentials> given = context.header("Authorization").flatMap(Credentials::of);
        if (given.isEmpty()) {
            return new Outcome.Missing(challenge);
        }
        Outcome outcome = Verdicts.of(
                users.verify(given.get().user, given.get().password, context.clientNetwork()),
                context,
                challenge,
                "error.credentials");
        if (outcome instanceof Outcome.Passed) {
            context.outputs().put(MARK, given.get().user);
        }
        return outcome;
    }
}
