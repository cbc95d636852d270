package io.gatehouse.admin.people;

import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.ejb.admin.AdminBean;
import io.gatehouse.ejb.admin.TokenAdmin;
import io.gatehouse.persistence.users.ApiTokens;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The tokens of the admin API. */
@Named
@ViewScoped
public class TokensPage extends Page {
    @EJB
    TokenAdmin admin;

    private String name = "";
    private String role = AdminBean.AUDITOR;
    private String days = "90";
    private String secret = "";

    public List<ApiTokens.Token> getTokens() {
        return admin.list();
    }

    public void add() {
        secret = admin.add(
                name.strip(),
                role,
                days.isBlank() ? 0 : ValueTypes.integer(1, 36_500).parse(days.strip()));
    }

    public void remove(String token) {
        admin.remove(token);
        done("The token no longer works.");
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String getRole() {
        return role;
    }

    public void setRole(String role) {
        this.role = role;
    }

    public String getDays() {
        return days;
    }

    public void setDays(String days) {
        this.days = days;
    }

    public String getSecret() {
        return secret;
    }
}
