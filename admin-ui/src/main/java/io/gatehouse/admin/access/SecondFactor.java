package io.gatehouse.admin.access;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.totp.TotpStep;
import java.util.Map;
import java.util.stream.Collectors;

/** What a dialog of the second factor holds. Each part is empty unless it is to be shown. */
public record SecondFactor(String qrCode, String secret, String recoveryCodes, boolean asksForCode, String passkey) {

    static SecondFactor of(Dialog dialog) {
        Map<String, String> values = dialog.elements().stream()
                .collect(Collectors.toMap(Dialog.Element::name, Dialog.Element::value, (one, other) -> one));
        return new SecondFactor(
                values.getOrDefault("qrcode", ""),
                values.getOrDefault("secret", ""),
                values.getOrDefault("codes", ""),
                values.containsKey(TotpStep.CODE_FIELD),
                values.getOrDefault(Alternatives.PASSKEY_BUTTON, ""));
    }

    @Override
    public String toString() {
        return "a second factor";
    }
}
