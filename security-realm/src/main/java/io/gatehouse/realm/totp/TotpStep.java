package io.gatehouse.realm.totp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Dialog.Element;
import io.gatehouse.realm.flow.Dialog.Kind;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.flow.Unenrolled;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.User;
import io.gatehouse.realm.users.Verification;
import java.net.URLEncoder;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.util.encoders.Base32;

/** A one-time code or a recovery code. A user without a secret can enrol by QR code. */
public record TotpStep(TotpSecrets secrets, Throttle throttle, String issuer, Unenrolled unenrolled, Clock clock)
        implements LoginStep {
    public static final String CODE_FIELD = "isiwebotp";

    private static final String SAVED_FIELD = "isiwebsaved";
    private static final String SECRET_NOTE = "gatehouse.totp.secret";
    private static final String CODES_NOTE = "gatehouse.totp.codes";
    private static final int RECOVERY_CODES = 8;
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Element CODE = Element.of(Kind.TEXT, CODE_FIELD, "label.code");
    private static final Element VERIFY = Element.of(Kind.SUBMIT, "submit", "button.verify");

    @Override
    public Outcome run(StepContext context) {
        if (context.user().isEmpty()) {
            return new Outcome.Denied("error.noUser");
        }
        if (context.notes().containsKey(CODES_NOTE)) {
            return showRecoveryCodes(context);
        }
        String user = context.user().get();
        Optional<String> code = context.input(CODE_FIELD)
                .map(typed -> typed.replaceAll("[\\s-]", "").toUpperCase(Locale.ROOT));
        Optional<byte[]> secret = secrets.secret(user);
        if (secret.isPresent()) {
            return verify(context, user, secret.get(), code);
        }
        if (secrets.hasOrphan(user)) {
            return new Outcome.Denied("error.orphanedAuthenticator");
        }
        return switch (unenrolled) {
            case ENROL -> enrol(context, user, code);
            case DENY -> new Outcome.Denied("error.notEnrolled");
            case SKIP -> new Outcome.Passed();
        };
    }

    private Outcome verify(StepContext context, String user, byte[] secret, Optional<String> code) {
        Dialog dialog =
                Dialog.of("AuthTotpDialog", "title.code", Element.of(Kind.INFO, "hint", "info.code"), CODE, VERIFY);
        if (code.isEmpty()) {
            return new Outcome.Missing(dialog);
        }
        // The gate keeps parallel guesses from all passing the throttle before the first is counted.
        Verification result =
                HashingGate.pass(() -> throttle.guard(Throttle.Secret.CODE, user, user, context.clientNetwork(), () -> {
                    OptionalLong step = Totp.stepOf(code.get(), secret, clock.instant());
                    boolean good = step.isPresent()
                            ? secrets.useStep(user, step.getAsLong())
                            : secrets.useRecoveryCode(user, code.get());
                    return good ? Optional.of(new User(user, Set.of())) : Optional.empty();
                }));
        return Verdicts.of(result, context, dialog, "error.code");
    }

    private Outcome enrol(StepContext context, String user, Optional<String> code) {
        String secret = context.notes().computeIfAbsent(SECRET_NOTE, any -> randomBase32(20));
        String address = "otpauth://totp/" + encode(issuer) + ":"
                + encode(context.notes().getOrDefault(OutsideIdentity.NAME_NOTE, user)) + "?secret=" + secret
                + "&issuer=" + encode(issuer);
        Dialog dialog = Dialog.of(
                "AuthTotpEnrolDialog",
                "title.enrol",
                Element.of(Kind.INFO, "hint", "info.enrol"),
                new Element(Kind.IMAGE, "qrcode", "label.qrCode", QrImage.of(address)),
                new Element(Kind.INFO, "secret", "info.secret", secret),
                CODE,
                VERIFY);
        if (code.isEmpty()) {
            return new Outcome.Missing(dialog);
        }
        OptionalLong step = Totp.stepOf(code.get(), Base32.decode(secret), clock.instant());
        List<String> codes = newRecoveryCodes();
        if (step.isEmpty() || !secrets.enrol(user, Base32.decode(secret), step.getAsLong(), codes)) {
            return new Outcome.Ask(dialog.withError("error.code"));
        }
        context.notes().remove(SECRET_NOTE);
        context.notes().put(CODES_NOTE, readable(codes));
        return showRecoveryCodes(context);
    }

    public static List<String> newRecoveryCodes() {
        return Stream.generate(() -> randomBase32(10)).limit(RECOVERY_CODES).toList();
    }

    public static String readable(List<String> codes) {
        return codes.stream().map(each -> each.replaceAll("(.{4})(?!$)", "$1-")).collect(Collectors.joining("\n"));
    }

    private static Outcome showRecoveryCodes(StepContext context) {
        if (context.input(SAVED_FIELD).isPresent()) {
            context.notes().remove(CODES_NOTE);
            return new Outcome.Passed();
        }
        return new Outcome.Ask(Dialog.of(
                "AuthRecoveryCodesDialog",
                "title.recovery",
                new Element(
                        Kind.INFO,
                        "codes",
                        "info.recovery",
                        requireNonNull(context.notes().get(CODES_NOTE))),
                new Element(Kind.HIDDEN, SAVED_FIELD, "", "true"),
                Element.of(Kind.SUBMIT, "submit", "button.saved")));
    }

    private static String randomBase32(int bytes) {
        byte[] random = new byte[bytes];
        RANDOM.nextBytes(random);
        return Base32.toBase32String(random);
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
