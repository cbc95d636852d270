package io.gatehouse.admin.access;

import io.gatehouse.realm.flow.Dialog;
import java.util.Map;
import java.util.stream.Collectors;

/** What a dialog of the authenticator step holds. Each part is empty unless it is to be shown. */
public record SecondFactor(String qrCode, String secret, String recoveryCodes) {

    static SecondFactor of(Dialog dialog) {
        Map<String, String> values = dialog.elements().stream()
                .collect(Collectors.toMap(Dialog.Element::name, Dialog.Element::value, (one, other) -> one));
        return new SecondFactor(
                values.getOrDefault("qrcode", ""), values.getOrDefault("secret", ""), values.getOrDefault("codes", ""));
    }

    @Override
    public String toString() {
        return "a second factor";
    }
}
