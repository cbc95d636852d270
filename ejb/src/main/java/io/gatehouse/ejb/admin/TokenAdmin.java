package io.gatehouse.ejb.admin;

import io.gatehouse.persistence.users.ApiTokens;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.List;

/** The tokens of the admin API. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class TokenAdmin extends AdminBean {
    @RolesAllowed({ADMIN, AUDITOR})
    public List<ApiTokens.Token> list() {
        return new ApiTokens(database().pool()).list();
    }

    /** Returns the secret, which nobody can see again. */
    public String add(String name, String role, int days) {
        String secret = new ApiTokens(database().pool()).add(name, role, days);
        audit("Added an API token", name, "Role " + role);
        return secret;
    }

    public void remove(String name) {
        new ApiTokens(database().pool()).remove(name);
        audit("Removed an API token", name, "");
    }
}
