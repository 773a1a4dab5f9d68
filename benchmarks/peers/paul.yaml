# Paul's economy without crises: equations (1) to (11) of models/paul/explanation.md, in the coordinates that runrisk
# uses. dolo_paul.py fills in what follows a dollar sign.
name: Paul
symbols:
  exogenous: [e]
  states: [a, k, l, x, b]  # log TFP, log capital, loans / capital, loan risk / loans, debt due / loans
  controls: [q, d, R]  # price of capital, log dividends, interest rate
  parameters: [psi, betaF, theta, gamma, sigma, rho, zeta, betaH, alpha, delta, phi, chi]

definitions: |
  K[t] = exp(k[t])
  L[t] = l[t]*K[t]
  D[t] = exp(d[t])
  Y[t] = exp((a[t] + alpha*k[t] + (1-alpha)/(1+phi)*log((1-alpha)/chi)) / (1 - (1-alpha)/(1+phi)))
  g[t] = (q[t] - 1)/zeta
  c[t] = Y[t]*(1 - (1-alpha)/(1+phi)) - D[t] - K[t]*(delta + g[t] + zeta*g[t]*g[t]/2)
  P[t] = (1-delta)*q[t] + alpha*Y[t]/K[t]
  m[t] = 1 - x[t]/(4*P[t])
  Knew[t] = K[t]*(1 + g[t] - gamma)
  Lnew[t] = theta*q[t]*Knew[t]
  Q[t] = (q[t]*Knew[t] - (1-gamma)*(P[t]*K[t] - m[t]*L[t]))/Lnew[t]
  V[t] = gamma*Q[t] + (1-gamma)*m[t]
  Lnext[t] = Lnew[t] + gamma*L[t]
  B[t] = D[t] + Q[t]*Lnext[t] + (b[t] - V[t])*L[t]

equations:
  transition: |
    a[t] = rho*a[t-1] + e[t]
    k[t] = k[t-1] + log(1 + g[t-1])
    l[t] = Lnext[t-1]/(K[t-1]*(1 + g[t-1]))
    x[t] = (Lnew[t-1]*Lnew[t-1]/Knew[t-1] + gamma*x[t-1]*L[t-1])/Lnext[t-1]
    b[t] = R[t-1]*B[t-1]/Lnext[t-1]
  arbitrage: |
    betaF*D[t]/D[t+1]*V[t+1]/Q[t] - 1
    betaF*(R[t] + psi*B[t])*D[t]/D[t+1] - 1
    betaH*R[t]*c[t]/c[t+1] - 1

calibration: $calibration
domain: $domain
exogenous: !UNormal
  σ: sigma
options:
  grid: $grid
